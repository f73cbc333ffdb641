package io.mcdata.cli.internal.analysis;

import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.codec.ConversationMessage;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SdsOffNetworkMessage;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.request.RequestParts;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Sums up who sent what, which notifications came and how late, and which never came. A message that is seen on several
 * hops counts once.
 */
public final class ConversationSummary {
    /**
     * Past this many messages, recipients and notifications, the conversation that has been quiet longest is summed up
     * early.
     */
    private static final int MAX_HELD = 40_000;

    private static final int MAX_TEXT = 60;

    /** One conversation, as text and as JSON. */
    public record Summary(List<String> lines, Json json) {}

    /** A message's two IDs. */
    public record Ids(UUID conversation, UUID message) {
        static Ids of(ConversationMessage message) {
            return new Ids(message.conversationId(), message.messageId());
        }
    }

    private record Report(String from, DispositionType type) {}

    private static final class Sent {
        final Set<String> recipients = new LinkedHashSet<>();
        final Map<Report, Optional<Instant>> reports = new LinkedHashMap<>();

        /** The notifications that were seen on their way from the server to the sender. */
        final Set<Report> passedOn = new HashSet<>();

        Optional<Instant> time = Optional.empty();
        List<DispositionType> wanted = List.of();
        String from = "";
        String target = "";
        String content = "";
        String refusal = "";
        boolean seen;
        boolean seenFromSender;
        boolean withdrawn;

        int weight() {
            return 1 + recipients.size() + reports.size();
        }
    }

    private final Consumer<Summary> out;
    private final Map<UUID, Map<UUID, Sent>> open = new LinkedHashMap<>(16, 0.75f, true);
    private int held;

    public ConversationSummary(Consumer<Summary> out) {
        this.out = out;
    }

    private void change(Ids ids, Consumer<Sent> change) {
        Map<UUID, Sent> conversation = open.computeIfAbsent(ids.conversation, unused -> new LinkedHashMap<>(2));
        held -= conversation.containsKey(ids.message)
                ? conversation.get(ids.message).weight()
                : 0;
        Sent sent = conversation.computeIfAbsent(ids.message, unused -> new Sent());
        change.accept(sent);
        held += sent.weight();
        while (held > MAX_HELD) {
            sumUpOldest(1_000);
        }
    }

    void add(ExplainedMessage decoded) {
        Optional<Instant> time = decoded.place.map(Place::time).filter(known -> !known.equals(Instant.EPOCH));
        for (McDataMessage each : decoded.found) {
            McDataMessage message = each instanceof SdsOffNetworkMessage direct ? direct.signalling() : each;
            if (message instanceof SignallingPayload signalling) {
                change(Ids.of(signalling), sent -> message(sent, signalling, decoded, time));
            } else if (message instanceof Notification notification) {
                Optional<McDataId> named = RequestParts.senderIe(notification);
                report(
                        notification,
                        new Report(
                                notification instanceof FdNetworkNotification
                                        ? "the server"
                                        : name(decoded.found.size() > 1 ? named : decoded.from.or(() -> named)),
                                notification.disposition()),
                        decoded,
                        time);
            } else if (message instanceof FdHttpTermination end
                    && end.releaseResponse().equals(Optional.of(FdHttpTermination.ReleaseResponse.SUCCESS))) {
                change(Ids.of(end), sent -> sent.withdrawn = true);
            } else if (message instanceof SdsOffNetworkNotification notification) {
                report(notification, new Report(name(decoded.from), notification.disposition()), decoded, time);
            }
        }
    }

    private static String name(Optional<McDataId> id) {
        return id.map(McDataId::canonical).orElse("");
    }

    private static void message(
            Sent sent, SignallingPayload signalling, ExplainedMessage decoded, Optional<Instant> time) {
        sent.time = sent.time.or(() -> time);
        sent.from = sent.from.isEmpty() ? name(decoded.from) : sent.from;
        sent.target = sent.target.isEmpty() ? name(decoded.group.or(() -> decoded.to)) : sent.target;
        sent.content = sent.content.isEmpty() ? content(signalling, decoded) : sent.content;
        sent.seen = true;
        sent.seenFromSender |= decoded.forServer;
        sent.refusal = decoded.forServer ? "" : sent.refusal;
        if (!decoded.forServer) {
            decoded.to.ifPresent(to -> sent.recipients.add(to.canonical()));
        }
        List<DispositionType> wanted = new ArrayList<>();
        signalling
                .dispositionRequest()
                .filter(DispositionRequest::includesDelivery)
                .ifPresent(any -> wanted.add(DispositionType.DELIVERED));
        signalling
                .dispositionRequest()
                .filter(DispositionRequest::includesRead)
                .ifPresent(any -> wanted.add(DispositionType.READ));
        sent.wanted = signalling instanceof FdSignallingPayload fd && fd.requestsCompletion()
                ? List.of(DispositionType.FILE_COMPLETED)
                : List.copyOf(wanted);
    }

    private static String content(SignallingPayload signalling, ExplainedMessage decoded) {
        String text = signalling instanceof FdSignallingPayload fd
                ? "the file " + fd.metadata().flatMap(FileMetadata::name).orElse("")
                : decoded.found.stream()
                        .flatMap(each -> CommonFields.payloads(each).stream())
                        .limit(4)
                        .map(payload -> payload.type() + " " + payload.describe())
                        .collect(Collectors.joining(", "));
        return text.isEmpty()
                ? "content that is not shown"
                : text.codePointCount(0, text.length()) > MAX_TEXT
                        ? text.substring(0, text.offsetByCodePoints(0, MAX_TEXT)) + ".."
                        : text.strip();
    }

    private void report(
            ConversationMessage notification, Report report, ExplainedMessage decoded, Optional<Instant> time) {
        change(Ids.of(notification), sent -> {
            // The delay that the sender saw is measured at the notification's first appearance on the way to the
            // sender.
            if (!decoded.forServer && sent.passedOn.add(report)) {
                sent.reports.put(report, time);
            } else {
                sent.reports.putIfAbsent(report, time);
            }
        });
    }

    public void refused(Ids ids, String how) {
        change(ids, sent -> sent.refusal = how.substring(0, Math.min(how.length(), 200)));
    }

    /** Of a long conversation, the latest messages may still get their notifications. */
    private void sumUpOldest(int most) {
        UUID id = open.keySet().iterator().next();
        List<String> lines = new ArrayList<>(List.of("conversation " + id));
        List<Json> messages = new ArrayList<>();
        Map<UUID, Sent> conversation = open.values().iterator().next();
        for (UUID messageId : conversation.keySet().stream().limit(most).toList()) {
            Sent sent = requireNonNull(conversation.remove(messageId));
            held -= sent.weight();
            messages.add(describe(messageId, sent, lines));
        }
        if (conversation.isEmpty()) {
            open.remove(id);
        }
        out.accept(new Summary(
                lines,
                new Json()
                        .put("event", "conversation")
                        .put("conversationId", id)
                        .put("messages", messages)));
    }

    private static String orUnnamed(String id) {
        return id.isEmpty() ? "an unnamed user" : id;
    }

    private static Json describe(UUID id, Sent sent, List<String> lines) {
        lines.add("  "
                + (sent.seen
                        ? sent.time.map(time -> time + " ").orElse("") + orUnnamed(sent.from) + " to "
                                + orUnnamed(sent.target) + ": " + sent.content
                        : "a message that is not here")
                + " (message " + id + ")");
        if (!sent.refusal.isEmpty()) {
            lines.add("    " + sent.refusal);
        }
        if (sent.withdrawn) {
            lines.add("    the file was withdrawn");
        }
        List<Json> reports = new ArrayList<>();
        sent.reports.forEach((report, time) -> {
            Optional<Long> delay = sent.time.flatMap(
                    start -> time.map(end -> Duration.between(start, end).toMillis()));
            boolean stuck = sent.seenFromSender && !sent.passedOn.contains(report);
            lines.add("    " + report.type + " from " + orUnnamed(report.from)
                    + delay.map(millis -> " after " + millis + " ms").orElse("")
                    + (stuck ? ", which the server was not seen to pass on" : ""));
            reports.add(new Json()
                    .put("disposition", report.type)
                    .put("from", known(report.from))
                    .put("delayMs", delay)
                    .put("passedOn", !stuck));
        });
        List<Json> missing = new ArrayList<>();
        Set<String> owing = new LinkedHashSet<>(sent.recipients);
        sent.reports.keySet().stream()
                .filter(report -> sent.recipients.isEmpty())
                .forEach(report -> owing.add(report.from));
        for (String recipient : sent.withdrawn || (!sent.refusal.isEmpty() && sent.reports.isEmpty())
                ? Set.<String>of()
                : owing.isEmpty() ? Set.of(sent.target) : owing) {
            for (DispositionType type : sent.wanted) {
                if (sent.reports.keySet().stream()
                        .noneMatch(report -> (report.from.equals(recipient) || report.from.isEmpty())
                                && (type.isRead() ? report.type.isRead() : report.type.isDelivered()))) {
                    lines.add("    " + type + " never came from " + orUnnamed(recipient));
                    missing.add(new Json().put("disposition", type).put("from", known(recipient)));
                }
            }
        }
        return new Json()
                .put("messageId", id)
                .put("seen", sent.seen)
                .put("time", sent.time)
                .put("from", known(sent.from))
                .put("to", known(sent.target))
                .put("content", known(sent.content))
                .put("refusal", known(sent.refusal))
                .put("notifications", reports)
                .put("missing", missing);
    }

    private static Optional<String> known(String text) {
        return Optional.of(text).filter(any -> !any.isEmpty());
    }

    void end() {
        while (!open.isEmpty()) {
            sumUpOldest(Integer.MAX_VALUE);
        }
    }
}
