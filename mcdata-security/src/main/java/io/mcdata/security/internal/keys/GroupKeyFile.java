package io.mcdata.security.internal.keys;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.security.internal.mikey.IMessage;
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
    public record Entry(IMessage message, Optional<Instant> activation) {}

    /** No error quotes the file. */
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
                String text = payload.text();
                entries.add(new Entry(
                        groupKeyMessage(text.getBytes(UTF_8), text), payload.timeAttribute("activationtime")));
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
}
