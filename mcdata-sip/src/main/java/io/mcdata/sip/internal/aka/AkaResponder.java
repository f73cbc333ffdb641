package io.mcdata.sip.internal.aka;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.loop.ThreadEventLoop;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.AkaCard;
import io.mcdata.sip.AkaResult;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Puts challenges to the application's card, one at a time and off the event loop. Used only on the loop. */
public final class AkaResponder {
    private static final int REMEMBERED_CHALLENGES = 16;
    private static final int RAND_LENGTH = 16;
    private static final int CHALLENGE_LENGTH = 32;

    private final AkaCard card;
    private final ClientThreads threads;
    private final ThreadEventLoop loop;
    private final Duration timeout;

    /** The card would take a challenge that it has accepted before for a replay, so its results are remembered. */
    private final Map<String, AkaResult> accepted = new BoundedMap<>(REMEMBERED_CHALLENGES);

    private final List<Question> waiting = new ArrayList<>();
    private boolean busy;

    /** One caller's wait for the card. */
    private final class Question {
        final byte[] challenge;
        final Consumer<AkaResult> then;
        final Consumer<String> failed;
        final Scheduler.Timer deadline;

        Question(byte[] challenge, Consumer<AkaResult> then, Consumer<String> failed) {
            this.challenge = challenge;
            this.then = then;
            this.failed = failed;
            deadline = loop.schedule(timeout, this::timedOut);
        }

        private void timedOut() {
            if (waiting.remove(this)) {
                failed.accept("the AKA card has not answered within " + timeout.toSeconds() + " s");
            }
        }
    }

    public AkaResponder(AkaCard card, ClientThreads threads, ThreadEventLoop loop, Duration timeout) {
        this.card = card;
        this.threads = threads;
        this.loop = loop;
        this.timeout = timeout;
    }

    /** Gives the card's result for the nonce to {@code then}, or says to {@code failed} why there is none. */
    public void answer(String nonce, Consumer<AkaResult> then, Consumer<String> failed) {
        byte[] challenge = decoded(nonce);
        if (challenge.length < CHALLENGE_LENGTH) {
            failed.accept("the nonce of the server's AKA challenge is not RAND and AUTN in base64");
            return;
        }
        waiting.add(new Question(Arrays.copyOf(challenge, CHALLENGE_LENGTH), then, failed));
        next();
    }

    /** Forgets the results, so that the card judges the sequence number of a challenge that comes again. */
    public void forgetResults() {
        accepted.clear();
    }

    private static byte[] decoded(String nonce) {
        try {
            return Base64.getDecoder().decode(nonce);
        } catch (IllegalArgumentException e) {
            return new byte[0];
        }
    }

    private void next() {
        if (busy || waiting.isEmpty()) {
            return;
        }
        Question question = waiting.get(0);
        AkaResult known = accepted.get(HexFormat.of().formatHex(question.challenge));
        if (known != null) {
            finish(question, () -> question.then.accept(known));
        } else {
            busy = true;
            threads.start("aka", () -> askCard(question));
        }
    }

    /** Runs on a thread of its own. */
    private void askCard(Question question) {
        byte[] rand = Arrays.copyOf(question.challenge, RAND_LENGTH);
        byte[] autn = Arrays.copyOfRange(question.challenge, RAND_LENGTH, CHALLENGE_LENGTH);
        try {
            AkaResult result = requireNonNull(card.authenticate(rand, autn), "the card returned null");
            loop.offer(() -> {
                if (result.kind() == AkaResult.Kind.ACCEPTED) {
                    accepted.put(HexFormat.of().formatHex(question.challenge), result);
                }
                finish(question, () -> question.then.accept(result));
            });
        } catch (IOException | RuntimeException | Error e) {
            String cause = Printable.line(e instanceof IOException ? String.valueOf(e.getMessage()) : e.toString());
            loop.offer(() -> finish(question, () -> question.failed.accept("the AKA card failed: " + cause)));
        }
    }

    /** Reports to the caller, unless the caller's wait has ended, and turns to the next question. */
    private void finish(Question question, Runnable report) {
        busy = false;
        question.deadline.cancel();
        if (waiting.remove(question)) {
            report.run();
        }
        next();
    }
}
