package io.mcdata.security.internal.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.MessageKey;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.kms.Validity;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.KeyId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The I_MESSAGEs in a file of GMKs. The file holds one message in binary, base64 or hex, or it is an XML document from
 * the group management server with group key transport payloads (GKTPs), each of which is an I_MESSAGE in hex.
 */
public record GroupKeyFile(String name, List<Entry> entries) {
    /** Each key takes a pairing to open, while the client connects. */
    public static final int MAX_KEYS = 256;

    /** What people and tools put between hex digits. */
    private static final Pattern HEX_SEPARATORS = Pattern.compile("(?i)0x|[\\s\\h\\u200B\\uFEFF:,-]");

    /** One I_MESSAGE, and the activation time that the document gives beside it. */
    public record Entry(IMessage message, Optional<Instant> activation) {
        /** Reads the text of one GKTP element, without opening the key. */
        public static Entry of(String text, Optional<Instant> activation) throws SecurityFault {
            return new Entry(groupKeyMessage(text.getBytes(UTF_8), text), activation);
        }
    }

    /** A GMK with what its I_MESSAGE says. The groups are as the server wrote them. */
    public record Opened(MessageKey key, List<String> groups, boolean revoked, Instant sentAt, Entry entry) {
        static Opened of(IMessage.Delivered gmk, Instant sentAt, Entry entry) {
            Validity validity = gmk.parameters().validity(sentAt);
            MessageKey key = MessageKey.of(gmk.key().id().hex(), gmk.key().exposeSecret())
                    .withValidity(validity.from(), validity.to());
            return new Opened(key, gmk.parameters().groups(), gmk.parameters().revoked(), sentAt, entry);
        }
    }

    /** The keys that opened, and why each key that cannot be used is unusable. */
    public record Loaded(List<Opened> opened, List<String> faults) {}

    /** Reads the file's I_MESSAGEs without opening them. No error quotes the file. */
    public static GroupKeyFile parse(String name, byte[] bytes) throws SecurityFault {
        String text = SavedText.strip(SavedText.unicode(bytes).orElseGet(() -> new String(bytes, ISO_8859_1)));
        return new GroupKeyFile(
                name,
                text.startsWith("<")
                        ? entries(KmsXml.parse(bytes))
                        : List.of(new Entry(groupKeyMessage(bytes, text), Optional.empty())));
    }

    /** Multicast keys, and the keys of regroups, stand in other lists and are left out. */
    private static List<Entry> entries(KmsXml document) throws SecurityFault {
        List<KmsXml> payloads = document.all("GKTPs").isEmpty()
                ? document.all("GKTP")
                : document.all("GKTPs").stream()
                        .flatMap(lists -> lists.children("GMK-GKTPs").stream())
                        .flatMap(list -> list.children("GKTP").stream())
                        .toList();
        if (payloads.isEmpty()) {
            throw new SecurityFault("the XML has no GKTP element in a GMK-GKTPs element");
        }
        if (payloads.size() > MAX_KEYS) {
            throw new SecurityFault("more than the limit of " + MAX_KEYS + " GKTP elements");
        }
        List<Entry> entries = new ArrayList<>();
        for (KmsXml payload : payloads) {
            try {
                entries.add(Entry.of(payload.text(), payload.timeAttribute("activationtime")));
            } catch (SecurityFault e) {
                throw new SecurityFault("GKTP number " + (entries.size() + 1) + ": " + e.getMessage());
            }
        }
        return List.copyOf(entries);
    }

    private static IMessage groupKeyMessage(byte[] bytes, String text) throws SecurityFault {
        if (text.isEmpty()) {
            throw new SecurityFault("it is empty");
        }
        String digits = HEX_SEPARATORS.matcher(text).replaceAll("");
        boolean isHex = digits.regionMatches(true, 0, "011a", 0, 4);
        if (!isHex && !IMessage.isOne(bytes) && bytes.length <= IMessage.MAX_SIZE) {
            throw new SecurityFault("it is not an I_MESSAGE in binary, base64 or hex, nor a GKTP document."
                    + " An I_MESSAGE starts with 011a in hex; a bare key belongs in a key file");
        }
        IMessage message = IMessage.parse(isHex ? fromHex(digits) : bytes);
        if (message.csbId().purpose() != KeyId.Purpose.GMK) {
            throw new SecurityFault("it holds " + message.csbId() + ", not a GMK");
        }
        return message;
    }

    private static byte[] fromHex(String digits) throws SecurityFault {
        try {
            return HexFormat.of().parseHex(digits);
        } catch (IllegalArgumentException e) {
            throw new SecurityFault("the I_MESSAGE's hex has an odd number of digits, or a character that is no digit");
        }
    }

    /**
     * Opens every key, which costs one pairing each. The user chose the file, so with no list of signers any signature
     * that a known KMS vouches for is accepted.
     */
    public Loaded open(KmsKeys issued, List<String> signers, Instant now) {
        Loaded loaded = new Loaded(new ArrayList<>(), new ArrayList<>());
        for (Entry entry : entries) {
            try {
                IMessage.Delivered gmk = withActivation(open(entry.message(), issued, signers, now), entry);
                // The client learns of a revoked key too, so that an older I_MESSAGE cannot bring the key back.
                loaded.opened.add(Opened.of(gmk, entry.message().time(now), entry));
                if (gmk.parameters().revoked()) {
                    throw SecurityFault.notAuthentic("its key is revoked");
                }
            } catch (SecurityFault e) {
                loaded.faults.add("cannot use the " + entry.message() + " in " + name + ": " + e.getMessage());
            }
        }
        return loaded;
    }

    private static IMessage.Delivered open(IMessage message, KmsKeys issued, List<String> signers, Instant now)
            throws SecurityFault {
        KeySet own = message.recipientAmong(issued, now)
                .orElseThrow(() -> SecurityFault.notAuthentic("it is for another user or key period"));
        KmsCertificate kms = issued.certificate(
                        requireNonNullElse(message.initiator().kmsUri(), ""))
                .orElse(own.kms());
        if (!signers.isEmpty()
                && signers.stream().noneMatch(signer -> {
                    KmsCertificate responsible = issued.responsibleFor(signer, own);
                    return responsible.uri().equals(kms.uri()) && message.isFrom(signer, responsible, now);
                })) {
            throw SecurityFault.notAuthentic("it is not from the group management server");
        }
        return message.verify(kms, now).open(own);
    }

    /** The document's activation time is not signed, so it counts only where the key parameters state none. */
    private static IMessage.Delivered withActivation(IMessage.Delivered gmk, Entry entry) {
        KeyParameters signed = gmk.parameters();
        if (signed.activation() != 0 || entry.activation().isEmpty()) {
            return gmk;
        }
        long activation = entry.activation().get().getEpochSecond();
        return new IMessage.Delivered(
                gmk.key(), new KeyParameters(signed.revoked(), activation, signed.expiry(), signed.groups()));
    }
}
