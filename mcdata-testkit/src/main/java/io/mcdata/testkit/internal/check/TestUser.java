package io.mcdata.testkit.internal.check;

import io.mcdata.codec.ApplicationId;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.Problem;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.SipMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One of the two users of a check: its client, and every event since the scenario began. */
final class TestUser implements AutoCloseable {
    static final ApplicationId NUMBER = ApplicationId.number(201);
    static final ApplicationId NAME = ApplicationId.uri("urn:example:mcdata-check");

    private static final int MAX_EVENTS = 2_000;
    private static final int MAX_SUBSCRIPTION_PACKETS = 100;
    private static final Pattern SUBSCRIPTION = Pattern.compile("(?im)^CSeq\\h*+:\\h*+\\d++\\h++(SUBSCRIBE|NOTIFY)");

    final McDataClient client;

    private final Duration timeout;
    private final Deque<Object> events = new ArrayDeque<>();
    private final List<SipPacket> subscriptionPackets = new ArrayList<>();
    private volatile Consumer<Message> atOnce = message -> {};

    TestUser(McDataClientBuilder builder, CheckSettings settings) {
        timeout = settings.timeout();
        CompletableFuture<McDataId> id = new CompletableFuture<>();
        client = builder.store(MessageStore.inMemory())
                .expiry(Duration.ZERO)
                .timeout(timeout)
                .requireSecure(false)
                .callbackExecutor(Runnable::run)
                .trace(packet -> {
                    add(packet);
                    settings.trace().accept(id.join(), packet);
                })
                .build();
        id.complete(client.id());
        Consumer<Message> listener = message -> {
            atOnce.accept(message);
            add(message);
        };
        client.onMessage(listener);
        client.onMessage(NUMBER, listener);
        client.onMessage(NAME, listener);
        client.onDisposition(this::add);
        client.onFile(this::add);
        client.onSession(this::add);
        client.alerts().onAlert(this::add);
        client.onProblem(problem -> {
            add(problem);
            if (problem.kind() == Problem.Kind.CONFIGURATION) {
                settings.warnings().accept(problem);
            }
        });
        client.onStateChange(this::add);
    }

    synchronized void add(Object event) {
        if (event instanceof SipPacket packet
                && subscriptionPackets.size() < MAX_SUBSCRIPTION_PACKETS
                && SUBSCRIPTION.matcher(packet.bytes().toUtf8()).find()) {
            subscriptionPackets.add(packet);
        }
        events.add(event);
        if (events.size() > MAX_EVENTS) {
            events.remove();
        }
        notifyAll();
    }

    synchronized void reset() {
        events.clear();
        atOnce = message -> {};
    }

    void readAtOnce() {
        atOnce = client::markRead;
    }

    synchronized <T> List<T> seen(Class<T> type) {
        return events.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Returns the SIP messages that the user has sent, or those that the user has received. */
    List<SipMessage> sip(boolean sent) {
        return parse(seen(SipPacket.class).stream().filter(packet -> packet.isSent() == sent));
    }

    /** Returns the first SUBSCRIBE and NOTIFY requests and their answers, from whichever scenario. */
    synchronized List<SipMessage> subscriptions() {
        return parse(subscriptionPackets.stream());
    }

    static List<SipMessage> parse(Stream<SipPacket> packets) {
        return packets.map(packet -> Framer.whole(
                        packet.bytes().toByteArray(), 0, packet.bytes().length()))
                .flatMap(frame -> Stream.ofNullable(frame == null ? null : frame.message()))
                .toList();
    }

    <T> Optional<T> await(Class<T> type, Predicate<T> wanted) throws ScenarioEnded {
        return await(() -> seen(type).stream().filter(wanted).findFirst());
    }

    /** Asks the supplier after each event until it has a value. Returns empty after the timeout. */
    synchronized <T> Optional<T> await(Supplier<Optional<T>> look) throws ScenarioEnded {
        long deadline = System.nanoTime() + timeout.toNanos();
        try {
            while (look.get().isEmpty() && deadline - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw ScenarioEnded.skip("the check was interrupted");
        }
        return look.get();
    }

    /** Waits three timeouts for the future, so that the client's own timeout, which names a cause, comes first. */
    <T> T get(CompletableFuture<T> future, String what) throws ScenarioEnded {
        try {
            return future.get(3 * timeout.toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException | ExecutionException e) {
            throw ScenarioEnded.fail(
                    "in time, there was no " + what, "Look at the server's log, or allow a longer timeout.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw ScenarioEnded.skip("the check was interrupted");
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
