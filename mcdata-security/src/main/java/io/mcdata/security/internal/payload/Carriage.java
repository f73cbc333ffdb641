package io.mcdata.security.internal.payload;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.SecurityFault;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The ways in which a protected payload travels in a clause 15 message (TS 24.282 6.6.3.1). */
public enum Carriage {
    /** The whole message is the plaintext, and the protected payload takes its place. */
    WHOLE_MESSAGE,
    /** The Payload IEs are the plaintext, and a Security parameters and Payload IE holds the protected payload. */
    NESTED_IE,
    /** Like {@link #NESTED_IE}, but the IEI stands in for the type octet and there is no outer length. */
    MERGED_IE;

    private static final int SECURED_PAYLOAD_IEI = 0x7A;

    /** The octets before a DATA PAYLOAD's first Payload IE: its type and its count of payloads. */
    private static final int BEFORE_PAYLOADS = 2;

    public McDataMessage seal(
            McDataMessage clear, Instant time, Dppk key, ProtectedPayload.Framing framing, SecureRandom random) {
        return carry(
                clear,
                ProtectedPayload.seal(typeOctet(clear), time, key, plaintext(clear), framing, random)
                        .encode());
    }

    private int typeOctet(McDataMessage clear) {
        return this == MERGED_IE ? SECURED_PAYLOAD_IEI : clear.type().code() | ProtectedPayload.PROTECTED;
    }

    /** Returns the octets to encrypt. All payloads are encrypted together, so that none can be dropped or moved. */
    byte[] plaintext(McDataMessage clear) {
        byte[] bytes = clear.encode();
        return this == WHOLE_MESSAGE ? bytes : Arrays.copyOfRange(bytes, BEFORE_PAYLOADS, bytes.length);
    }

    /** Wraps an encoded protected payload in the message that is sent in place of the clear message. */
    public McDataMessage carry(McDataMessage clear, byte[] envelope) {
        try {
            return this == WHOLE_MESSAGE
                    ? McDataMessage.decode(envelope)
                    : DataPayload.secured(((DataPayload) clear).numberOfPayloads(), List.of(Octets.copyOf(envelope)));
        } catch (MalformedMessageException e) {
            throw new IllegalStateException("an envelope of ours has an unknown type", e);
        }
    }

    /** Returns a message's single protected payload, or an empty list if the message is clear. */
    public static List<ProtectedPayload> envelopes(McDataMessage message) throws SecurityFault {
        List<ProtectedPayload> envelopes = new ArrayList<>();
        if (message instanceof OpaqueMessage opaque && opaque.isProtected()) {
            byte[] bytes = opaque.encode();
            envelopes.add(ProtectedPayload.parse(
                    opaque.isAuthenticated() ? AuthenticatedPayload.parse(bytes).original() : bytes));
        } else if (message instanceof DataPayload data
                && !data.securedPayloads().isEmpty()) {
            if (!data.payloads().isEmpty()) {
                throw new SecurityFault("clear payloads stand beside protected ones");
            }
            if (data.securedPayloads().size() > 1) {
                throw new SecurityFault(
                        "it has several protected payloads, which could have been spliced from other messages");
            }
            for (Octets value : data.securedPayloads()) {
                envelopes.add(ProtectedPayload.parse(value.toByteArray()));
            }
        }
        return envelopes;
    }

    /** Decrypts a protected message. The decoder's errors are left out, because they would reveal plaintext. */
    public static McDataMessage open(McDataMessage message, List<ProtectedPayload> envelopes, Dppk key)
            throws SecurityFault {
        ByteWriter clear = new ByteWriter();
        if (message instanceof DataPayload data) {
            clear.octets(data.type().code(), data.numberOfPayloads());
        }
        for (ProtectedPayload envelope : envelopes) {
            clear.bytes(envelope.open(key));
        }
        try {
            McDataMessage inner = McDataMessage.decode(clear.toByteArray());
            if (inner.type() == message.type()
                    && !(inner instanceof OpaqueMessage)
                    && envelopes(inner).isEmpty()) {
                return inner;
            }
        } catch (MalformedMessageException e) {
            throw new SecurityFault(
                    "what was protected is not a valid " + message.type().title());
        }
        throw new SecurityFault(
                "what was protected is not a clear " + message.type().title());
    }
}
