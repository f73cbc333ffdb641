package io.mcdata.cli.internal.lab;

import io.mcdata.cli.internal.io.AlertPrinter;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.NoticePrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Checks and prints the steps of the demo: as a story for people, or as the JSON of the other commands. */
final class DemoStage {
    static final Duration PATIENCE = Duration.ofSeconds(20);

    final EventPrinter events;
    final AlertPrinter alerts;
    final NoticePrinter notices;

    private final Terminal terminal;
    private final boolean json;
    private int steps;

    DemoStage(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
        events = new EventPrinter(terminal, true);
        alerts = new AlertPrinter(terminal, true);
        notices = new NoticePrinter(terminal, true);
    }

    void step(String title) {
        say("");
        say(++steps + ". " + title);
    }

    void say(String line) {
        if (!json) {
            terminal.print(line);
        }
    }

    void show(DemoUser user, String what, Runnable asJson) {
        say("   " + user.name + " " + what);
        if (json) {
            asJson.run();
        }
    }

    /** Sends a message and follows it until it is delivered, or read if that is asked. Returns the last copy. */
    Message exchange(DemoUser sender, ShortData.Builder data, DispositionRequest request, List<DemoUser> recipients)
            throws InterruptedException {
        SentMessage sent = sender.client.send(data.request(request).build());
        SendResult result = sent.result().join();
        check(result.isAccepted(), "a message was " + result);
        show(sender, "sends, and the server accepts", () -> events.sent(sent.message(), result));
        List<Message> copies = new ArrayList<>();
        for (DemoUser recipient : recipients) {
            Message copy = take(recipient.messages);
            check(
                    copy.payloads().equals(sent.message().payloads())
                            && copy.signalling().equals(sent.message().signalling()),
                    "a message changed on its way");
            show(
                    recipient,
                    "gets \"" + copy.text() + '"'
                            + copy.position().map(at -> " at " + at).orElse(""),
                    () -> events.received(copy));
            copies.add(copy);
        }
        expect(DispositionType.DELIVERED, sender, recipients, true);
        if (request.includesRead()) {
            for (int i = 0; i < recipients.size(); i++) {
                recipients.get(i).client.markRead(copies.get(i));
            }
            expect(DispositionType.READ, sender, recipients, true);
        }
        return copies.get(copies.size() - 1);
    }

    /** Waits for a notification from each recipient. JSON has them all, and the story only those worth a line. */
    void expect(DispositionType type, DemoUser sender, List<DemoUser> recipients, boolean worthALine)
            throws InterruptedException {
        Set<McDataId> missing =
                recipients.stream().map(user -> user.client.id()).collect(Collectors.toCollection(HashSet::new));
        while (!missing.isEmpty()) {
            Disposition next = take(sender.dispositions);
            check(
                    next.type() == type && next.from().filter(missing::remove).isPresent(),
                    "expected " + type + ", not " + next);
            if (worthALine || json) {
                show(
                        sender,
                        "is told " + next.type() + " by " + next.from().orElseThrow(),
                        () -> events.notified(next));
            }
        }
    }

    static <T> T take(BlockingQueue<T> queue) throws InterruptedException {
        return Optional.ofNullable(queue.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .orElseThrow(() -> failed("nothing came for " + PATIENCE.toSeconds() + " s"));
    }

    static void check(boolean met, String otherwise) {
        if (!met) {
            throw failed(otherwise);
        }
    }

    private static CommandFailure failed(String why) {
        return new CommandFailure(
                CommandFailure.Exit.BAD_INPUT, "the demo failed: " + why, "'mcdata demo --trace' shows the SIP.");
    }
}
