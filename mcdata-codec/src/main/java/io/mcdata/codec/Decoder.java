package io.mcdata.codec;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.codec.MalformedMessageException.Reason;
import io.mcdata.codec.internal.Monp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one message by its layout, under the receiver rules of TS 24.379 Annex I, noting each field if asked to. */
final class Decoder {
    private static final String MESSAGE_TYPE = "Message type";
    private static final int MAX_PAYLOADS = 255;

    /**
     * Limits the IEs that are not payloads. An IE of one octet takes about 50 octets as an object, so the limit on a
     * message's size does not bound memory.
     */
    private static final int MAX_OTHER_IES = 64;

    private final byte[] bytes;
    private final @Nullable List<Explanation.Field> fields;
    private final Elements elements = new Elements();
    private final List<Payload> payloads = new ArrayList<>();
    private final List<Octets> securedPayloads = new ArrayList<>();
    private final List<Octets> unknown = new ArrayList<>();

    /** Where the element being read starts. */
    private int start;

    private int position;
    private int countOffset;

    private boolean older;

    Decoder(byte[] bytes, @Nullable List<Explanation.Field> fields) {
        this.bytes = bytes;
        this.fields = fields;
    }

    /** Decodes a datagram, after skipping its off-network carrier if there is a carrier. */
    McDataMessage decodeDatagram(boolean olderIeis) throws MalformedMessageException {
        older = olderIeis;
        position = Monp.start(bytes);
        if (position > 0) {
            note("MONP carrier", "9.3.1", position > 1 ? "MCData, with a length" : "MCData");
        }
        start = position;
        return decode();
    }

    McDataMessage decode() throws MalformedMessageException {
        if (bytes.length > McDataMessage.MAX_SIZE) {
            throw new MalformedMessageException(
                    Reason.BAD_LENGTH, "Message", 0, "larger than the limit of " + McDataMessage.MAX_SIZE + " octets");
        }
        int first = bytes[take(MESSAGE_TYPE, 1)] & 0xFF;
        MessageType type;
        try {
            type = MessageType.of(first);
        } catch (BadValue e) {
            throw e.at(MESSAGE_TYPE, start);
        }
        Layout layout = Layout.of(type);
        if (layout == null || first != type.code()) {
            return opaque(new OpaqueMessage(type, new Octets(Arrays.copyOfRange(bytes, start, bytes.length))));
        }
        if (fields != null) {
            note(MESSAGE_TYPE, "15.2.2", type.title());
        }
        for (Ie<?> ie : layout.mandatory) {
            start = position;
            readOnce(ie);
        }
        for (int count = 1; position < bytes.length; count++) {
            readOptional(layout);
            checkLimits(count);
        }
        checkPayloadCount();
        elements.setAll(Ie.PAYLOAD, payloads);
        elements.setAll(Ie.SECURED_PAYLOAD, securedPayloads);
        elements.setUnknown(unknown);
        return layout.constructor.apply(elements);
    }

    private McDataMessage opaque(OpaqueMessage message) {
        String marks =
                (message.isProtected() ? ", protected" : "") + (message.isAuthenticated() ? ", authenticated" : "");
        note(MESSAGE_TYPE, "15.2.2", message.type().title() + marks);
        start = position;
        position = bytes.length;
        if (position > start) {
            note(
                    "Content",
                    message.type().clause(),
                    marks.isEmpty() ? "not decoded: layout unconfirmed" : "TS 33.180 envelope");
        }
        return message;
    }

    private void readOptional(Layout layout) throws MalformedMessageException {
        start = position;
        int iei = bytes[position] & 0xFF;
        boolean offNetwork = layout == SdsOffNetworkMessage.LAYOUT;
        Ie<?> ie = older && offNetwork ? olderIe(iei) : Ie.announcedBy(iei);
        if (offNetwork && ie == Ie.SECURED_PAYLOAD && MergedIe.end(bytes, start) > 0) {
            readMerged(MergedIe.end(bytes, start), iei == ie.iei ? ie : Ie.SECURITY_PARAMETERS);
            return;
        }
        if (ie == null || !ie.isHalfOctet()) {
            position++;
        }
        if (ie == null) {
            String name = String.format("Unknown IE %02X", iei);
            skipUnknown(name, iei);
            keep(name, "15.2.1", "kept, not understood");
        } else if (!layout.allows(ie)) {
            locate(ie);
            keep(ie.name, ie.clause, "kept, not part of this message");
        } else if (ie == Ie.PAYLOAD) {
            payloads.add(read(Ie.PAYLOAD));
        } else if (ie == Ie.SECURED_PAYLOAD
                && layout == DataPayload.LAYOUT
                && start == 2
                && MergedIe.fills(bytes, start)) {
            readMerged(bytes.length, ie);
        } else if (ie == Ie.SECURED_PAYLOAD) {
            securedPayloads.add(read(Ie.SECURED_PAYLOAD));
        } else if (elements.has(ie)) {
            locate(ie);
            note(ie.name, ie.clause, "repeated; the first one counts");
        } else {
            readOnce(ie);
        }
    }

    private void checkLimits(int optionalIes) throws MalformedMessageException {
        int found = payloads.size() + securedPayloads.size();
        if (found > MAX_PAYLOADS) {
            throw new MalformedMessageException(
                    Reason.WRONG_PAYLOAD_COUNT,
                    "Message",
                    start,
                    "more than the limit of " + MAX_PAYLOADS + " payloads");
        }
        if (optionalIes - found > MAX_OTHER_IES) {
            throw new MalformedMessageException(
                    Reason.BAD_LENGTH, "Message", start, "more than the limit of " + MAX_OTHER_IES + " optional IEs");
        }
    }

    private void readMerged(int end, Ie<?> ie) {
        position = end;
        securedPayloads.add(new Octets(Arrays.copyOfRange(bytes, start, position)));
        note(ie.name, ie.clause, "merged with its TS 33.180 envelope");
    }

    /**
     * Finds the element for an IEI of an older edition. An early draft has 23 for the group and 24 for the recipient.
     * V16.1.0 has 23 for the Security parameters.
     */
    private @Nullable Ie<?> olderIe(int iei) {
        if (iei != Ie.SECURITY_PARAMETERS.iei) {
            return iei == 0x24 ? Ie.RECIPIENT : Ie.announcedBy(iei);
        }
        int length = start + 3 > bytes.length ? 0 : (int) Output.unsigned(bytes, start + 1, 2);
        if (start + 3 + length <= bytes.length
                && new String(bytes, start + 3, length, ISO_8859_1)
                        .matches("[A-Za-z][A-Za-z0-9+.-]*+:[^\\x00-\\x20]++")) {
            return Ie.GROUP_ID;
        }
        return MergedIe.end(bytes, start) > 0 ? Ie.SECURED_PAYLOAD : Ie.SECURITY_PARAMETERS;
    }

    /**
     * Skips an unknown IE by the rules of TS 24.007 11.2.4. IEIs 54 to 5F are taken as TLV-E, because MCData's own IEIs
     * from 51 up are.
     */
    private void skipUnknown(String name, int iei) throws MalformedMessageException {
        if (iei <= 0x0F) {
            throw new MalformedMessageException(
                    Reason.COMPREHENSION_REQUIRED, name, start, "IEIs 00 to 0F may not be skipped");
        }
        if (iei < 0x80) {
            int width = iei >= 0x78 || (iei >= 0x54 && iei <= 0x5F) ? 2 : 1;
            take(name, (int) Output.unsigned(bytes, take(name, width), width));
        }
    }

    private void keep(String name, String clause, String meaning) {
        unknown.add(new Octets(Arrays.copyOfRange(bytes, start, position)));
        note(name, clause, meaning);
    }

    private <T> void readOnce(Ie<T> ie) throws MalformedMessageException {
        if (ie == Ie.NUMBER_OF_PAYLOADS) {
            countOffset = start;
        }
        elements.set(ie, read(ie));
    }

    private <T> T read(Ie<T> ie) throws MalformedMessageException {
        int offset = locate(ie);
        if (position - offset < ie.coding.minSize()) {
            throw new MalformedMessageException(Reason.BAD_LENGTH, ie.name, start, "the value is empty");
        }
        try {
            T value = ie.coding.reader().read(bytes, offset, position - offset);
            if (fields != null) {
                note(ie.name, ie.clause, ie.coding.words().apply(value));
            }
            return value;
        } catch (BadValue e) {
            throw e.at(ie.name, start);
        }
    }

    /** Steps over the element's value, and returns where that starts. */
    private int locate(Ie<?> ie) throws MalformedMessageException {
        int size = ie.coding.size();
        return take(ie.name, size > 0 ? size : (int) Output.unsigned(bytes, take(ie.name, 2), 2));
    }

    private int take(String name, int count) throws MalformedMessageException {
        int left = bytes.length - position;
        if (count > left) {
            throw new MalformedMessageException(
                    Reason.TRUNCATED, name, start, "truncated: needs " + count + " more, has " + left);
        }
        position += count;
        return position - count;
    }

    /**
     * Compares the payloads with their announced number. A protected IE may hold several payloads, so the number is
     * then only an upper limit.
     */
    private void checkPayloadCount() throws MalformedMessageException {
        if (!elements.has(Ie.NUMBER_OF_PAYLOADS)) {
            return;
        }
        int announced = elements.get(Ie.NUMBER_OF_PAYLOADS);
        int found = payloads.size() + securedPayloads.size();
        if (found > announced || (found < announced && securedPayloads.isEmpty())) {
            throw new MalformedMessageException(
                    Reason.WRONG_PAYLOAD_COUNT,
                    Ie.NUMBER_OF_PAYLOADS.name,
                    countOffset,
                    "announces " + announced + ", but the message holds " + found);
        }
    }

    private void note(String name, String clause, String meaning) {
        if (fields != null) {
            Octets octets = new Octets(Arrays.copyOfRange(bytes, start, position));
            fields.add(new Explanation.Field(name, clause, start, octets, meaning));
        }
    }
}
