package io.mcdata.cli.internal.protection;

import io.mcdata.cli.internal.protection.OpenedXml.Outcome;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.xml.PartSignatures;
import io.mcdata.security.internal.xml.XmlEncryption;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.sip.internal.xml.XmlRefusal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Verifies and decrypts the XML of SIP bodies. The working keys depend on the client's MCData ID, which the XML hides,
 * so this class tries the IDs that came with the key and then those in the message's headers.
 */
public final class XmlOpener {
    private static final int MAX_KEYS = 1_024;
    private static final int MAX_USERS = 16;

    /** How many keys are tried for one body. */
    private static final int MAX_TRIED_KEYS = 16;

    private static final Pattern KEY_NAME = Pattern.compile("(?i)(?:KeyName>\\s*+|;key-id=)([\\w+/-]{6})(?![\\w+/-])");
    private static final Pattern MASKED_TOKEN =
            Pattern.compile("access-token[^>]{0,200}+>\\s*+(?:<[^>]{0,200}+>\\s*+)?+\\*++<");

    /** The CSKs, each with the MCData IDs that it may be for. */
    private final Map<Dppk, Set<String>> csks = new BoundedMap<>(MAX_KEYS);

    public void add(Dppk csk, List<String> users) {
        Set<String> known = csks.computeIfAbsent(csk, key -> new LinkedHashSet<>());
        users.stream().limit(Math.max(0, MAX_USERS - known.size())).forEach(known::add);
    }

    /** Returns nothing if no part is protected. */
    public Optional<OpenedXml> open(List<Body> parts, SipMessage message) {
        if (!ProtectedBodies.isProtected(parts)) {
            return Optional.empty();
        }
        List<Body> xml = parts.stream().filter(ProtectedBodies::isXml).toList();
        List<String> encrypted = xml.stream()
                .filter(part -> XmlEncryption.isEncrypted(part.content().toByteArray()))
                .map(Body::mediaType)
                .toList();
        boolean signed = xml.stream().anyMatch(XmlOpener::isSignatures);
        List<KeyId> ids = keyIds(xml);
        List<Dppk> keys = csks.keySet().stream()
                .filter(key -> ids.isEmpty() || ids.contains(key.id()))
                .limit(MAX_TRIED_KEYS)
                .toList();
        List<KeyId> lacking = ids.stream()
                .filter(id -> keys.stream().noneMatch(key -> key.id().equals(id)))
                .toList();
        if (keys.isEmpty() || !lacking.isEmpty()) {
            String needed = lacking.isEmpty() ? "a CSK" : lacking.get(0).toString();
            return Optional.of(new OpenedXml(parts, encrypted, signed, ids, Outcome.NO_KEY, needed));
        }
        if (encrypted.isEmpty()
                && xml.stream()
                        .anyMatch(part ->
                                MASKED_TOKEN.matcher(part.content().toUtf8()).find())) {
            return Optional.of(new OpenedXml(parts, encrypted, signed, ids, Outcome.MASKED, ""));
        }
        List<String> users = users(keys, message);
        Optional<XmlRefusal> cause = Optional.empty();
        for (String user : users) {
            try {
                List<XmlKey> working =
                        keys.stream().map(key -> XmlKey.derive(key, user)).toList();
                List<Body> clear = withSignatures(parts, ProtectedBodies.open(parts, working, false));
                keys.forEach(key -> add(key, List.of(user)));
                return Optional.of(new OpenedXml(clear, encrypted, signed, ids, Outcome.OPENED, user));
            } catch (XmlRefusal e) {
                cause = cause.filter(earlier -> !mayBeAnotherUser(earlier, signed))
                        .or(() -> Optional.of(e));
            }
        }
        String detail =
                cause.map(e -> "warning " + e.code() + ", " + e.getMessage()).orElse("no user is named");
        if (cause.filter(e -> !mayBeAnotherUser(e, signed)).isEmpty()) {
            detail += ". The IDs " + users
                    + " were tried; if the client has another MCData ID, write that after the key in the key file";
        }
        return Optional.of(new OpenedXml(parts, encrypted, signed, ids, Outcome.REFUSED, detail));
    }

    /** Whether the first check that needs the key has failed, as it does with the keys of another user. */
    private static boolean mayBeAnotherUser(XmlRefusal refusal, boolean signed) {
        return String.valueOf(refusal.getMessage()).contains(signed ? "was not made with" : "does not decrypt");
    }

    private static boolean isSignatures(Body part) {
        return part.mediaType().equals(PartSignatures.MEDIA_TYPE);
    }

    private static List<Body> withSignatures(List<Body> original, List<Body> clear) {
        Iterator<Body> next = clear.iterator();
        List<Body> all = new ArrayList<>();
        original.forEach(part -> all.add(isSignatures(part) ? part : next.next()));
        return all;
    }

    private static List<KeyId> keyIds(List<Body> xml) {
        return xml.stream()
                .flatMap(part -> KEY_NAME.matcher(part.content().toUtf8()).results())
                .map(name -> Base64.getDecoder()
                        .decode(name.group(1).replace('-', '+').replace('_', '/')))
                .map(octets -> new KeyId(ByteBuffer.wrap(octets).getInt()))
                .distinct()
                .limit(MAX_TRIED_KEYS)
                .toList();
    }

    private List<String> users(List<Dppk> keys, SipMessage message) {
        Stream<String> inHeaders = Stream.of("To", "From", "P-Asserted-Identity", "P-Preferred-Identity")
                .flatMap(name -> message.values(name).stream())
                .map(HeaderSyntax::uri);
        return Stream.concat(keys.stream().flatMap(key -> csks.getOrDefault(key, Set.of()).stream()), inHeaders)
                .distinct()
                .limit(2L * MAX_USERS)
                .toList();
    }
}
