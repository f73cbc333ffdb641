package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.findings.Finding;
import io.mcdata.cli.internal.findings.Findings;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.procedure.Procedure;
import io.mcdata.codec.DataPayload;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.Position;
import io.mcdata.codec.SdsOffNetworkNotification;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.bytes.Field;
import io.mcdata.sip.internal.wire.SipMessage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One explained message: its lines of text, its JSON, and the facts that the summary needs. */
public final class ExplainedMessage {
    private static final int SHOWN_OCTETS = 8;

    public final List<String> lines = new ArrayList<>();
    public final Json json = new Json();

    /** The TS 24.282 clause 15 messages inside, opened where there was a key. */
    final List<McDataMessage> found = new ArrayList<>();

    public Findings findings = new Findings();

    /** The short label of the message's arrow in a ladder diagram. */
    String label = "";

    @Nullable
    SipMessage sip;

    public Optional<Place> place = Optional.empty();
    Optional<McDataId> from = Optional.empty();
    Optional<McDataId> to = Optional.empty();
    Optional<McDataId> group = Optional.empty();
    Optional<Procedure> procedure = Optional.empty();
    boolean forServer;

    /** The body before its secrets were masked, for checking its signatures. Nothing of this body is shown. */
    Optional<Body> unmaskedBody = Optional.empty();

    /** Whether the XML has values that stay encrypted, so that the rules about those values cannot be applied. */
    boolean hidesValues;

    /** Whether the given keys failed to open the message, or a signature is wrong. */
    public boolean locked;

    private @Nullable String error;

    public ExplainedMessage(String event) {
        json.put("event", event);
    }

    public Optional<String> error() {
        return Optional.ofNullable(error);
    }

    public ExplainedMessage at(Place where) {
        place = Optional.of(where);
        lines.add(
                0,
                "#" + where.packet() + " " + (where.time().equals(Instant.EPOCH) ? "" : where.time() + " ")
                        + where.source() + " > " + where.destination() + " " + where.transport());
        json.put("packet", where.packet())
                .put("time", where.time())
                .put("source", where.source())
                .put("destination", where.destination())
                .put("transport", where.transport());
        return this;
    }

    /** Adds a line for each field, and returns them as JSON. */
    List<Json> table(List<Field> fields, String indent) {
        List<Json> objects = new ArrayList<>();
        for (Field field : fields) {
            String hex = field.octets().toHex();
            String shown = hex.length() > 2 * SHOWN_OCTETS ? hex.substring(0, 2 * SHOWN_OCTETS) + ".." : hex;
            String offset = Integer.toString(field.offset());
            lines.add(indent + padding(offset, 5) + offset + "  " + shown + padding(shown, 18) + "  " + field.clause()
                    + padding(field.clause(), 8) + " " + field.name() + ": " + field.meaning());
            objects.add(new Json()
                    .put("offset", field.offset())
                    .put("hex", hex)
                    .put("name", field.name())
                    .put("clause", field.clause())
                    .put("meaning", field.meaning()));
        }
        return objects;
    }

    private static String padding(String text, int width) {
        return " ".repeat(Math.max(0, width - text.length()));
    }

    /** Marks the message as unreadable. The caller adds the finding that gives the reason. */
    void unreadable(String text) {
        error = error == null ? text : error;
    }

    void fail(Rule rule, String where, String text) {
        findings.add(rule, where, text);
        unreadable(text);
    }

    /** Records a fault of the keys or the protection. */
    void fail(String text) {
        locked = true;
        lines.add("not opened: " + text);
        unreadable(text);
    }

    /** Records that the capture or the saved file caused the message's faults, so that the sender is not blamed. */
    void excuse(String why) {
        findings = new Findings();
        error = why;
        lines.add(why);
    }

    /** Completes the lines and the JSON, and returns the findings. */
    List<Finding> finish() {
        List<Finding> all = findings.list();
        unmaskedBody = Optional.empty();
        procedure.ifPresent(known -> lines.add("= " + known.words()));
        if (sip != null) {
            Optional<Position> position = procedure.flatMap(Procedure::position);
            json.put("procedure", procedure.map(known -> known.kind().id()))
                    .put("meaning", procedure.map(Procedure::words))
                    .put("latitude", position.map(Position::latitude))
                    .put("longitude", position.map(Position::longitude));
        }
        all.forEach(finding -> lines.add("! " + finding));
        CommonFields.put(json.put("from", from).put("to", to).put("group", group), found)
                .put("error", error)
                .put(
                        "findings",
                        all.stream()
                                .map(each -> new Json()
                                        .put("id", each.rule().id())
                                        .put("severity", each.severity())
                                        .put("clause", each.rule().clause())
                                        .put("place", each.place())
                                        .put("text", each.text()))
                                .toList());
        String what = found.stream()
                .filter(each -> !(each instanceof DataPayload))
                .limit(1)
                .map(each -> each instanceof Notification one
                        ? one.disposition().toString()
                        : each instanceof SdsOffNetworkNotification one
                                ? one.disposition().toString()
                                : each.type().title())
                .findFirst()
                .orElse("");
        label = (label + " " + procedure.map(known -> known.kind().label()).orElse(what)).strip();
        return all;
    }
}
