package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.sip.GroupDocument;
import io.mcdata.sip.NamedId;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * All that the client reads of a group document (TS 24.481 7.2), as the document applies to one user. An element that
 * is absent and has no agreed default is empty here.
 *
 * @param disabledBy the element that bars the group's use: on-network-disabled or preconfigured-group-use-only
 * @param shortDataAllowed mcdata-allow-short-data-service
 * @param filesAllowed mcdata-allow-file-distribution
 * @param statusAllowed mcdata-allow-enhanced-status
 * @param maxOwnRequest mcdata-max-data-in-single-request in the user's own entry
 * @param maxShortData mcdata-on-network-max-data-size-for-SDS
 * @param maxFile mcdata-on-network-max-data-size-for-FD
 * @param statuses for each status ID, the short text by language tag in the document's order
 * @param charset mcdata-default-charset, an IANA MIBenum
 */
public record GroupDefinition(
        McDataId id,
        Optional<String> name,
        Optional<List<NamedId>> members,
        Optional<String> disabledBy,
        Optional<Boolean> shortDataAllowed,
        Optional<Boolean> filesAllowed,
        Optional<Boolean> statusAllowed,
        boolean requiresProtection,
        OptionalLong maxOwnRequest,
        OptionalLong maxShortData,
        OptionalLong maxFile,
        Map<Integer, Map<String, String>> statuses,
        OptionalLong charset,
        Ruleset rights)
        implements GroupDocument {
    /** Room for about 20,000 members with names. */
    public static final int MAX_SIZE = 4 * 1024 * 1024;

    public static final String TRANSMIT_ACTION = "mcdata-allow-transmit-data-in-this-group";

    private static final int MAX_STATUS_ID = 0xFFFF;

    /** Reads the document of that group. The answer to get-excluding-memberlist wraps the group in a GMOP document. */
    public static GroupDefinition read(Octets content, McDataId group, McDataId user)
            throws MalformedDocumentException {
        Selection service =
                Selection.root(content, MAX_SIZE, "group", "document").anywhere("list-service");
        if (!service.isPresent()) {
            throw new MalformedDocumentException("it has no list-service element");
        }
        if (!service.attribute("uri").flatMap(PeerIds::read).orElse(group).equals(group)) {
            throw service.fault("describes another group");
        }
        Map<McDataId, NamedId> members = new LinkedHashMap<>();
        Set<McDataId> ownIds = new HashSet<>(Set.of(user));
        OptionalLong maxOwnRequest = OptionalLong.empty();
        for (Selection entry : service.at("list/entry").each()) {
            Optional<McDataId> listed = entry.attribute("uri").flatMap(PeerIds::read);
            Optional<McDataId> member = entry.anywhere("mcdata-mcdata-id")
                    .attribute("uri")
                    .flatMap(PeerIds::read)
                    .or(() -> listed);
            member.ifPresent(id -> members.putIfAbsent(
                    id, new NamedId(id, entry.at("display-name").text())));
            if (member.equals(Optional.of(user))) {
                listed.ifPresent(ownIds::add);
                maxOwnRequest =
                        entry.anywhere("mcdata-max-data-in-single-request").number();
            }
        }
        Ruleset.Answer isMember = members.containsKey(user) ? Ruleset.Answer.YES : Ruleset.Answer.NO;
        // A server that withholds the members may leave an empty list element.
        boolean listed = !members.isEmpty();
        return new GroupDefinition(
                group,
                service.at("display-name").text(),
                listed ? Optional.of(List.copyOf(members.values())) : Optional.empty(),
                disabledBy(service),
                service.anywhere("mcdata-allow-short-data-service").flag(),
                service.anywhere("mcdata-allow-file-distribution").flag(),
                service.anywhere("mcdata-allow-enhanced-status").flag(),
                service.anywhere("mcdata-protect-media").flag().orElse(true),
                maxOwnRequest,
                service.anywhere("mcdata-on-network-max-data-size-for-SDS").number(),
                service.anywhere("mcdata-on-network-max-data-size-for-FD").number(),
                statuses(service.anywhere("mcdata-enhanced-status-operational-values")),
                service.anywhere("mcdata-default-charset").number(),
                Ruleset.read(service.at("ruleset"), ownIds, listed ? isMember : Ruleset.Answer.UNKNOWN));
    }

    private static Optional<String> disabledBy(Selection service) throws MalformedDocumentException {
        for (String name : List.of("on-network-disabled", "preconfigured-group-use-only")) {
            Selection element = service.anywhere(name);
            if (element.isPresent() && element.flag().orElse(true)) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }

    private static Map<Integer, Map<String, String>> statuses(Selection values) throws MalformedDocumentException {
        Map<Integer, Map<String, String>> statuses = new TreeMap<>();
        for (Selection status : values.at("status").each()) {
            long id = status.at("id").number().orElse(-1);
            if (id < 0 || id > MAX_STATUS_ID) {
                throw status.fault("has no id from 0 to " + MAX_STATUS_ID);
            }
            Map<String, String> texts = new LinkedHashMap<>();
            String language = "";
            for (XmlElement shortText : status.at("shortText").elements()) {
                for (XmlElement half : shortText.children()) {
                    if (half.name().equalsIgnoreCase("langType")) {
                        language = half.text().strip();
                    } else if (half.name().equalsIgnoreCase("langText")) {
                        texts.putIfAbsent(language, half.text().strip());
                    }
                }
            }
            statuses.putIfAbsent((int) id, Collections.unmodifiableMap(texts));
        }
        return Collections.unmodifiableMap(statuses);
    }

    @Override
    public boolean allows(String action) {
        return rights.grants(action) != Ruleset.Answer.NO;
    }

    @Override
    public boolean maySendShortData() {
        return disabledBy.isEmpty() && allows(TRANSMIT_ACTION) && shortDataAllowed.orElse(true);
    }

    @Override
    public boolean maySendFiles() {
        return disabledBy.isEmpty() && allows(TRANSMIT_ACTION) && filesAllowed.orElse(true);
    }

    @Override
    public OptionalLong maxShortDataSize() {
        return LongStream.concat(maxOwnRequest.stream(), maxShortData.stream()).min();
    }

    @Override
    public OptionalLong maxFileSize() {
        return LongStream.concat(maxOwnRequest.stream(), maxFile.stream()).min();
    }

    @Override
    public SortedMap<Integer, String> statusTexts(Locale language) {
        SortedMap<Integer, String> chosen = new TreeMap<>();
        statuses.forEach((status, texts) -> chosen.put(status, textIn(language, texts)));
        return Collections.unmodifiableSortedMap(chosen);
    }

    private static String textIn(Locale language, Map<String, String> texts) {
        return texts.entrySet().stream()
                .filter(text ->
                        Locale.forLanguageTag(text.getKey()).getLanguage().equals(language.getLanguage()))
                .map(Map.Entry::getValue)
                .findFirst()
                .or(() -> texts.values().stream().findFirst())
                .orElse("");
    }

    @Override
    public String toString() {
        return "GroupDocument[" + id + "]";
    }
}
