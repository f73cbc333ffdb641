package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The set of choices on which MCData products disagree about what to send. The client always reads every form. */
public final class Dialect {
    /** One choice of what to send. A later release may add to these. */
    public enum Switch {
        /** Sends binary parts in base64. Some servers cannot read base64; others trim CR and LF from raw parts. */
        BASE64_PARTS,
        /** Sends an enhanced status as decimal text instead of two octets, and tries that reading first. */
        TEXT_STATUS,
        /** Adds the Sender MCData user ID IE to messages, for servers that do not tell recipients the sender. */
        SENDER_IN_MESSAGES,
        /** Adds the Sender MCData user ID IE to notifications, which some servers need to aggregate them. */
        SENDER_IN_NOTIFICATIONS,
        /** Adds the client's position in the User location IE (CR 0097). Servers may reject that in a notification. */
        LOCATION_IE,
        /** Protects one-to-one data as a whole message, not in the Security parameters and Payload IE. */
        WHOLE_MESSAGE,
        /**
         * Sends the Security parameters and Payload IE with no length, its IEI standing in for the protected payload's
         * type octet.
         */
        MERGED_IE,
        /** Puts the IEI 00 in front of the ciphertext, instead of 78. */
        ZERO_CIPHERTEXT_IEI,
        /** Puts the content type 02 in front of the ciphertext. */
        CIPHERTEXT_CONTENT_TYPE,
        /** Also signs protected data (TS 33.180 8.5.5), in OpenMCX's coding. This needs keys from a KMS. */
        SIGNED_PAYLOADS,
        /** Sends the application/mikey part as base64 text. */
        BASE64_MIKEY,
        /** Names the parties of a MIKEY I_MESSAGE by their UIDs instead of their URIs. */
        HIDDEN_IDENTITIES,
        /** Leaves the two octets of the SIGN header out of what an I_MESSAGE's signature covers. */
        UNSIGNED_SIGN_HEADER,
        /** Sends the I_MESSAGE with every message, for recipients who have several devices. */
        ALWAYS_SEND_KEY,
        /** Hashes a file with SHA-256, instead of the SHA-1 that RFC 5547 requires. */
        SHA256_FILE_HASH,
        /** Appends the path /mcdata/files to a discovered content server's URL. */
        UPLOAD_PATH,
        /**
         * Adds the MCPTT feature tag to REGISTER, for a server that binds no other Contact. The tag claims a service
         * that this client lacks.
         */
        MCPTT_TAG,
        /** Uses the access token's {@code client_id} claim as the MCData client ID, unless an ID is set. */
        CLIENT_ID_FROM_TOKEN,
        /** Leaves signalling in the clear and uploads no CSK, for a server that cannot open protected signalling. */
        CLEAR_SIGNALLING,
        /** Sends a PCK's I_MESSAGE without key parameters, and so without an extension payload or a stated expiry. */
        BARE_PCK,
        /** Makes a new PCK at least every two minutes, for peers that refuse an I_MESSAGE that is five minutes old. */
        FRESH_PCK,
        /** Frames an I_MESSAGE's key parameters with the type 0A and the IEIs 78 and 79, as OpenMCX requires. */
        TAGGED_KEY_PARAMETERS,
        /** States that an uploaded CSK expires with the key period, and uploads a new CSK when the next begins. */
        EXPIRING_CSK,
        /** Writes encrypted URIs in the URL-safe base64 alphabet, without padding. */
        URL_SAFE_ENCRYPTED_URIS,
        /** Reads XML that arrives unsigned although integrity protection is on, for a server that does not sign. */
        ACCEPT_UNSIGNED_XML
    }

    private final EnumSet<Switch> enabled;

    private Dialect(EnumSet<Switch> enabled) {
        this.enabled = enabled;
    }

    /** TS 24.282 Rel-18, with the optional Sender IE in notifications. */
    public static Dialect standard() {
        return new Dialect(EnumSet.of(Switch.SENDER_IN_NOTIFICATIONS));
    }

    /** For OpenMCX. */
    public static Dialect openMcx() {
        return standard()
                .with(Switch.TEXT_STATUS)
                .with(Switch.WHOLE_MESSAGE)
                .with(Switch.BASE64_MIKEY)
                .with(Switch.SHA256_FILE_HASH)
                .with(Switch.UPLOAD_PATH)
                .with(Switch.CLIENT_ID_FROM_TOKEN)
                .with(Switch.TAGGED_KEY_PARAMETERS)
                .with(Switch.EXPIRING_CSK)
                .with(Switch.BARE_PCK)
                .with(Switch.FRESH_PCK);
    }

    /** For VectorCore MCX. */
    public static Dialect vectorCore() {
        return standard()
                .with(Switch.MCPTT_TAG)
                .with(Switch.SENDER_IN_MESSAGES)
                .with(Switch.CLEAR_SIGNALLING)
                .with(Switch.BARE_PCK);
    }

    /** For CIMS, which passes a group message on as text and would cut a binary part at its first NUL. */
    public static Dialect cims() {
        return standard().with(Switch.BASE64_PARTS);
    }

    /**
     * The preset {@code standard}, {@code openmcx}, {@code cims} or {@code vectorcore}, in any letter case. Switches
     * may follow, as in {@code cims,hidden-identities,no-sender-in-notifications}.
     */
    public static Dialect named(String name) {
        String[] words = name.strip().toLowerCase(Locale.ROOT).split("\\s*,\\s*", -1);
        Dialect dialect = switch (words[0]) {
            case "standard" -> standard();
            case "openmcx" -> openMcx();
            case "cims" -> cims();
            case "vectorcore" -> vectorCore();
            default ->
                throw new IllegalArgumentException("the dialect must be standard, openmcx, cims or vectorcore, not '"
                        + Printable.line(words[0]) + "'");
        };
        for (String word : List.of(words).subList(1, words.length)) {
            String wanted = word.replace('-', '_').replaceFirst("^no_", "");
            Switch which = Stream.of(Switch.values())
                    .filter(each -> each.name().equalsIgnoreCase(wanted))
                    .findFirst()
                    .orElseThrow(() ->
                            new IllegalArgumentException("'" + Printable.line(word) + "' is not a dialect switch"));
            dialect = wanted.length() < word.length() ? dialect.without(which) : dialect.with(which);
        }
        return dialect;
    }

    public boolean has(Switch which) {
        return enabled.contains(which);
    }

    public Dialect with(Switch which) {
        EnumSet<Switch> copy = EnumSet.copyOf(enabled);
        copy.add(which);
        return new Dialect(copy);
    }

    public Dialect without(Switch which) {
        EnumSet<Switch> copy = EnumSet.copyOf(enabled);
        copy.remove(which);
        return new Dialect(copy);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Dialect dialect && enabled.equals(dialect.enabled);
    }

    @Override
    public int hashCode() {
        return enabled.hashCode();
    }

    @Override
    public String toString() {
        return "Dialect" + enabled;
    }
}
