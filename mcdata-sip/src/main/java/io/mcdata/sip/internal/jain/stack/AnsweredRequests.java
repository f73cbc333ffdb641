package io.mcdata.sip.internal.jain.stack;

import io.mcdata.core.Scheduler;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.net.Flow;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What is left of a request for the 32 s in which repeats can come (RFC 3261 17.2.2), and the count of the octets that
 * the peers' requests hold. JAIN-SIP's own transaction would take three to ten times the room. Loop only.
 */
final class AnsweredRequests {
    /** In octets, as measured, and without the key and the response. */
    private static final int ENTRY_COST = 350;

    private static final Answer NO_ANSWER = new Answer(null, new byte[0]);

    private static final class Answer {
        final @Nullable Flow flow;
        final byte[] response;

        Answer(@Nullable Flow flow, byte[] response) {
            this.flow = flow;
            this.response = response;
        }
    }

    private final Scheduler loop;
    private final Map<String, Answer> answers = new HashMap<>();
    private long held;

    AnsweredRequests(Scheduler loop) {
        this.loop = loop;
    }

    /** A repeat of the request is to get this response again. */
    void keep(String key, Flow flow, byte[] response) {
        add(key, new Answer(flow, response));
    }

    /** Notes only that the request has been seen. */
    void remember(String key) {
        add(key, NO_ANSWER);
    }

    private void add(String key, Answer answer) {
        if (answers.putIfAbsent(key, answer) == null) {
            int cost = ENTRY_COST + key.length() + answer.response.length;
            held += cost;
            loop.schedule(JainDialogs.LINGER, () -> {
                answers.remove(key);
                held -= cost;
            });
        }
    }

    boolean contains(String key) {
        return answers.containsKey(key);
    }

    /** Returns whether the request is a repeat, and passes on the response that it is due, if any. */
    boolean absorbs(String key, BiConsumer<Flow, byte[]> sender) {
        Answer answer = answers.get(key);
        if (answer != null && answer.flow != null) {
            sender.accept(answer.flow, answer.response);
        }
        return answer != null;
    }

    /** Adds what a live transaction holds to the count, or takes it off. */
    void charge(int octets) {
        held += octets;
    }

    long heldOctets() {
        return held;
    }

    int size() {
        return answers.size();
    }
}
