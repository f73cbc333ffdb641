package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.core.McDataId;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The body of an xcap-diff NOTIFY (RFC 5874): which documents have changed, and the keys of groups. The body's
 * xcap-root is not read, because the access token goes only to the configured roots.
 */
public record XcapDiff(List<Change> documents, List<GroupKeys> groupKeys) {
    public static final String CONTENT_TYPE = "application/xcap-diff+xml";
    public static final XcapDiff NONE = new XcapDiff(List.of(), List.of());

    /** A document's decoded path, and its entity tag without quotes. Without a tag, the document is gone. */
    public record Change(String path, Optional<String> entityTag) {}

    /** All the GMKs that the server has for a group. The list is empty if the server has none. */
    public record GroupKeys(McDataId group, List<Gktp> payloads) {}

    /** A group key transport payload (TS 24.481 7.7): one I_MESSAGE in hex, which has not been checked. */
    public record Gktp(String hex, Optional<Instant> activation) {}

    public static XcapDiff read(Octets content) throws MalformedDocumentException {
        Selection root = Selection.root(content, XmlReader.MAX_PART_SIZE, "xcap-diff");
        List<Change> documents = new ArrayList<>();
        for (Selection document : root.at("document").each()) {
            document.attribute("sel")
                    .ifPresent(path -> documents.add(new Change(
                            XcapPaths.decoded(path),
                            document.attribute("new-etag").map(XcapDiff::bareTag))));
        }
        List<GroupKeys> keys = new ArrayList<>();
        for (Selection element : root.at("element").each()) {
            Optional<McDataId> group = element.attribute("sel").flatMap(XcapPaths::groupOfKeys);
            if (group.isPresent()) {
                keys.add(new GroupKeys(group.get(), payloads(element)));
            }
        }
        return new XcapDiff(List.copyOf(documents), List.copyOf(keys));
    }

    /** Takes the quotes and the mark of weakness from an entity tag. */
    public static String bareTag(String entityTag) {
        return entityTag.replaceFirst("^W/", "").replace("\"", "");
    }

    /** Multicast keys, and the keys of regroups, stand in other lists and are left out. */
    private static List<Gktp> payloads(Selection element) throws MalformedDocumentException {
        List<Gktp> payloads = new ArrayList<>();
        for (Selection payload : element.at("GKTPs/GMK-GKTPs/GKTP").each()) {
            try {
                payloads.add(new Gktp(
                        payload.text().orElse(""),
                        payload.attribute("activationtime").map(XcapDiff::time)));
            } catch (DateTimeParseException e) {
                throw payload.fault("has an activationtime that is not like 2026-12-24T00:00:00Z");
            }
        }
        return List.copyOf(payloads);
    }

    /** Reads an xs:dateTime. A time without a zone is taken as UTC. */
    private static Instant time(String text) {
        TemporalAccessor time = DateTimeFormatter.ISO_DATE_TIME.parse(text);
        return time.isSupported(ChronoField.INSTANT_SECONDS)
                ? Instant.from(time)
                : LocalDateTime.from(time).toInstant(ZoneOffset.UTC);
    }
}
