package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.msrp.internal.FrameHead;
import io.mcdata.msrp.internal.FrameReader;
import io.mcdata.msrp.internal.MsrpUri;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Explains MSRP frames, and each message once its chunks are together. The dialog's INVITE says who the parties
 * are.
 */
final class MsrpExplainer {
    private static final int MAX_OPEN = 1_000;
    private static final int MAX_HELD = 32 << 20;
    private static final int MAX_DIALOGS = 10_000;
    private static final int MAX_NAME = 1_024;
    private static final Pattern RANGE = Pattern.compile("0*([1-9]\\d{0,8})-.*");
    private static final Pattern PATH = Pattern.compile("a=path:(.*)");

    /** What an INVITE says, and whether it went to the server. */
    private record Parties(
            Optional<McDataId> caller, Optional<McDataId> called, Optional<McDataId> group, boolean forServer) {}

    private static final class Partial {
        final BitSet covered = new BitSet();
        byte[] bytes = new byte[0];
        String type = "";
        int size = -1;
    }

    private final MessageExplainer explainer;
    private final Map<String, Partial> open = new LinkedHashMap<>();

    /** The parties of each dialog, by the session ID in the offer's path. */
    private final Map<String, Parties> dialogs = new BoundedMap<>(MAX_DIALOGS);

    private long dropped;

    MsrpExplainer(MessageExplainer explainer) {
        this.explainer = explainer;
    }

    void learn(ExplainedMessage decoded, SipMessage message) {
        if (message instanceof SipRequest request
                && request.method().equals("INVITE")
                && request.tag("To").isEmpty()) {
            Matcher path = PATH.matcher(
                    request.body().map(body -> body.content().toUtf8()).orElse(""));
            if (path.find()) {
                dialogs.put(
                        sessionId(path.group(1)),
                        new Parties(decoded.from, decoded.to, decoded.group, decoded.forServer));
            }
        }
    }

    private static String sessionId(String path) {
        return MsrpUri.path(path).stream()
                .reduce((first, last) -> last)
                .map(MsrpUri::sessionId)
                .orElse("");
    }

    ExplainedMessage frame(Place place, byte[] bytes, boolean whole) {
        ExplainedMessage decoded = new ExplainedMessage("msrp");
        FrameReader reader = new FrameReader(new ByteArrayInputStream(bytes), () -> {});
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        try {
            FrameHead head = reader.head();
            decoded.label = "MSRP " + head.kind();
            decoded.lines.add("MSRP " + head.transaction() + " " + head.kind());
            Json headers = decoded.json.put("startLine", decoded.lines.get(0)).child("headers");
            new TreeMap<>(head.headers()).forEach((name, sent) -> {
                String value = name.endsWith("authorization") ? "***" : sent;
                decoded.lines.add("  " + name + ": " + value);
                headers.put(name, value);
            });
            char flag = reader.content(head, content::write);
            if (head.kind().equals("SEND")
                    && whole
                    && (content.size() > 0
                            || flag != '$'
                            || !head.header("byte-range").startsWith("1-"))) {
                decoded.lines.add("  " + content.size() + " octets, "
                        + (flag == '+' ? "and more follow" : flag == '#' ? "aborted" : "the last chunk"));
                gather(place, head, content.toByteArray(), flag).ifPresent(body -> explain(head, body, decoded));
            }
        } catch (IOException e) {
            decoded.fail(Rule.MALFORMED_MSRP, "the frame", String.valueOf(e.getMessage()));
        }
        return decoded;
    }

    /** Collects a message's chunks, and returns the message once it is whole. A file's chunks are not collected. */
    private Optional<Body> gather(Place place, FrameHead head, byte[] content, char flag) {
        Matcher range = RANGE.matcher(head.headers().getOrDefault("byte-range", "1-*/*"));
        String key = place.source() + " " + place.destination() + " " + head.header("message-id");
        int offset = range.matches() ? Integer.parseInt(range.group(1)) - 1 : MediaPlane.MAX_MESSAGE;
        if (flag == '#'
                || offset + content.length > MediaPlane.MAX_MESSAGE
                || head.header("content-type").startsWith(Body.FILE)
                || key.length() > MAX_NAME) {
            open.remove(key);
            return Optional.empty();
        }
        Partial message = open.computeIfAbsent(key, unused -> new Partial());
        int end = offset + content.length;
        message.bytes = end > message.bytes.length
                ? Arrays.copyOf(
                        message.bytes, Math.max(end, Math.min(2 * message.bytes.length, MediaPlane.MAX_MESSAGE)))
                : message.bytes;
        System.arraycopy(content, 0, message.bytes, offset, content.length);
        message.covered.set(offset, end);
        message.type = message.type.isEmpty() ? head.header("content-type") : message.type;
        message.size = flag == '$' ? end : message.size;
        if (message.size < 0 || message.covered.nextClearBit(0) < message.size) {
            while (open.size() > MAX_OPEN
                    || open.values().stream()
                                    .mapToLong(each -> each.bytes.length)
                                    .sum()
                            > MAX_HELD) {
                open.remove(open.keySet().iterator().next());
                dropped++;
            }
            return Optional.empty();
        }
        open.remove(key);
        return Optional.of(Body.of(message.type, Arrays.copyOf(message.bytes, message.size)));
    }

    private void explain(FrameHead head, Body body, ExplainedMessage decoded) {
        explainer.body(body, decoded);
        decoded.findings.addIf(
                body.mediaType().equals(Body.PAYLOAD),
                Rule.SPLIT_SEND,
                "Content-Type",
                "the signalling and the payload must share one multipart message");
        Parties fromOfferer = dialogs.get(sessionId(head.header("from-path")));
        Parties parties = fromOfferer != null ? fromOfferer : dialogs.get(sessionId(head.header("to-path")));
        if (parties != null) {
            decoded.forServer = parties.forServer == (fromOfferer != null);
            Optional<McDataId> own = parties.forServer ? parties.caller : parties.called;
            Optional<McDataId> other = parties.forServer ? parties.called : parties.caller;
            decoded.group = parties.group;
            decoded.from = decoded.from.or(() -> decoded.forServer ? own : other);
            decoded.to = !decoded.forServer ? own : other.filter(id -> parties.group.isEmpty());
        }
    }

    /** How many messages never got all their chunks. */
    long unfinished() {
        return dropped + open.size();
    }
}
