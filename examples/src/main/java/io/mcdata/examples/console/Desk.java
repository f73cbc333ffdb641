package io.mcdata.examples.console;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Position;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.FileTransfer;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentFile;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoredMessage;
import io.mcdata.sip.McDataClient;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the dispatcher sees, apart from how it is drawn. It lives on the client's callback executor. */
final class Desk {
    private static final int MAX_CONVERSATIONS = 200;
    private static final int MAX_LINES = 200;
    private static final int TRAIL = 30;

    /** A message, and what has become of it. */
    static final class Line {
        final Message message;
        final Map<McDataId, DispositionType> marks = new LinkedHashMap<>();
        String result = "";

        /** A file's bytes, while they move. */
        @Nullable
        FileTransfer transfer;

        /** A received file that waits for the dispatcher. */
        @Nullable
        FileOffer offer;

        boolean unread;

        Line(Message message) {
            this.message = message;
        }

        boolean isOurs() {
            return message.direction() == Message.Direction.SENT;
        }

        /** A late DELIVERED must not undo a READ. */
        void mark(Disposition disposition) {
            disposition
                    .from()
                    .ifPresent(from -> marks.merge(
                            from,
                            disposition.type(),
                            (known, next) -> known.isRead() || known == DispositionType.FILE_COMPLETED ? known : next));
        }
    }

    final McDataClient client;
    final AlertBoard alerts;
    final UnitLocator locator;
    private final Executor ui;

    /** The most recently active comes last. */
    final Map<UUID, List<Line>> conversations = new LinkedHashMap<>();

    final Map<McDataId, Deque<Position>> trails = new LinkedHashMap<>();

    /** The latest problem, or the end of the latest alert. */
    String notice = "";

    Runnable onMessages = () -> {};
    Runnable onStatus = () -> {};

    /** The earlier messages come newest first. Those that are still new are left for the client to hand over. */
    Desk(McDataClient client, List<StoredMessage> earlier, Executor ui) {
        this.ui = ui;
        this.client = client;
        alerts = new AlertBoard(client, ui);
        alerts.onEnded = alert -> notice = "The alert of " + name(alert.from())
                + alert.endedBy().map(user -> " was ended by " + name(user)).orElse(" is no longer shown");
        locator = new UnitLocator(client, ui, () -> onStatus.run());
        for (int i = earlier.size() - 1; i >= 0; i--) {
            StoredMessage stored = earlier.get(i);
            if (stored.state() != StoredMessage.State.NEW
                    && stored.message().application().isEmpty()) {
                Line line = add(stored.message());
                line.result = stored.detail();
                line.unread = !line.isOurs()
                        && stored.dispositions().stream()
                                .noneMatch(each -> each.type().isRead())
                        && stored.message()
                                .dispositionRequest()
                                .filter(DispositionRequest::includesRead)
                                .isPresent();
                stored.dispositions().stream().filter(each -> line.isOurs()).forEach(line::mark);
            }
        }
        client.onMessage(message -> {
            add(message).unread = true;
            onMessages.run();
        });
        client.onFile(offer -> {
            Line line = add(offer.message());
            line.unread = true;
            line.offer = offer;
            offer.onProgress(octets -> onStatus.run());
            if (offer.isMandatory()) {
                download(line);
            }
            onMessages.run();
        });
        client.onMessage(FieldUnits.TRACKING, this::track);
        client.locations().onReport(report -> report.location().ifPresent(at -> track(report.user(), at.position())));
        client.onResult((message, result) -> change(message.conversationId(), message.messageId(), line -> {
            line.result = result.toString();
            line.transfer = null;
        }));
        client.onDisposition(each -> change(each.conversationId(), each.messageId(), line -> line.mark(each)));
        client.onStateChange(state -> onStatus.run());
        client.onProblem(each -> {
            notice = each.toString();
            onStatus.run();
        });
    }

    /** Returns its conversation. */
    UUID send(ShortData.Builder data) {
        SentMessage sent =
                client.send(data.request(DispositionRequest.DELIVERY_AND_READ).build());
        add(sent.message());
        return sent.message().conversationId();
    }

    /** Returns its conversation. */
    UUID attach(ShortData.Builder target, Path file, String description) {
        FileData data = target.request(DispositionRequest.DELIVERY).file(file);
        SentFile sent = client.send(description.isBlank() ? data : data.withDescription(description));
        sent.onProgress(octets -> onStatus.run());
        add(sent.message()).transfer = sent;
        return sent.message().conversationId();
    }

    void download(Line line) {
        FileOffer offer = requireNonNull(line.offer);
        line.offer = null;
        line.transfer = offer;
        offer.accept()
                .thenAcceptAsync(
                        download -> {
                            line.transfer = null;
                            line.offer = download.canRetry() ? offer : null;
                            line.result = download.toString();
                            onMessages.run();
                        },
                        ui);
        onMessages.run();
    }

    void reject(Line line) {
        requireNonNull(line.offer).reject();
        line.offer = null;
        line.result = "rejected";
        onMessages.run();
    }

    /** The text, or else what the file is called. */
    static String text(Message message) {
        return message.file()
                .map(file -> file.name().orElse("A file")
                        + file.size().stream()
                                .mapToObj(size -> String.format(Locale.ROOT, " (%,d kB)", (size + 999) / 1_000))
                                .findFirst()
                                .orElse("")
                        + file.description().map(words -> "\n" + words).orElse(""))
                .orElse(message.text().isEmpty() ? message.payloads().toString() : message.text());
    }

    /** The dispatcher has it on screen. */
    void read(UUID conversation) {
        for (Line line : conversations.getOrDefault(conversation, List.of())) {
            if (line.unread) {
                line.unread = false;
                client.markRead(line.message);
            }
        }
    }

    private Line add(Message message) {
        List<Line> lines =
                Objects.requireNonNullElseGet(conversations.remove(message.conversationId()), ArrayList::new);
        Line line = new Line(message);
        lines.add(line);
        lines.subList(0, Math.max(0, lines.size() - MAX_LINES)).clear();
        conversations.put(message.conversationId(), lines);
        if (conversations.size() > MAX_CONVERSATIONS) {
            conversations.remove(conversations.keySet().iterator().next());
        }
        track(message);
        return line;
    }

    private void track(Message message) {
        if (message.direction() == Message.Direction.RECEIVED
                && message.from().isPresent()
                && message.position().isPresent()) {
            track(message.from().get(), message.position().get());
        }
    }

    private void track(McDataId unit, Position position) {
        Deque<Position> trail = trails.computeIfAbsent(unit, first -> new ArrayDeque<>());
        trail.addLast(position);
        if (trail.size() > TRAIL) {
            trail.removeFirst();
        }
        onStatus.run();
    }

    private void change(UUID conversation, UUID messageId, Consumer<Line> change) {
        conversations.getOrDefault(conversation, List.of()).stream()
                .filter(line -> line.isOurs() && line.message.messageId().equals(messageId))
                .forEach(change);
        onMessages.run();
    }

    /** Who a conversation is with. */
    static String title(Message message) {
        return message.group()
                .map(group -> message.isAdHoc() ? "Ad hoc group" : name(group) + " (group)")
                .orElseGet(() -> (message.direction() == Message.Direction.SENT ? message.to() : message.from())
                        .map(Desk::name)
                        .orElse("Unknown"));
    }

    /** Engine 7, for sip:engine7@example.org. Anyone from another domain is shown in full. */
    static String name(McDataId id) {
        Matcher ours =
                Pattern.compile("sip:([a-z])([a-z]*)(\\d*)@example\\.org").matcher(id.toString());
        return ours.matches()
                ? (ours.group(1).toUpperCase(Locale.ROOT) + ours.group(2) + " " + ours.group(3)).strip()
                : id.toString();
    }
}
