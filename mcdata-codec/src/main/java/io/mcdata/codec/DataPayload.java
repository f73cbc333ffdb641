package io.mcdata.codec;

import java.util.List;

/** DATA PAYLOAD (15.1.4): the content of short data. */
public final class DataPayload extends McDataMessage {
    static final Layout LAYOUT = new Layout(
            MessageType.DATA_PAYLOAD,
            List.of(Ie.NUMBER_OF_PAYLOADS),
            List.of(Ie.SECURED_PAYLOAD, Ie.PAYLOAD),
            DataPayload::new);

    private DataPayload(Elements elements) {
        super(LAYOUT.type, elements);
    }

    /** Holds 1 to 255 payloads in the clear. */
    public static DataPayload of(List<Payload> payloads) {
        Elements elements = new Elements();
        elements.setPayloads(payloads);
        return new DataPayload(elements);
    }

    /** Holds the values of Security parameters and Payload IEs, which together protect that many payloads. */
    public static DataPayload secured(int numberOfPayloads, List<Octets> securedPayloads) {
        Elements elements = new Elements();
        elements.setPayloads(numberOfPayloads, List.of(), securedPayloads);
        return new DataPayload(elements);
    }

    public int numberOfPayloads() {
        return elements.get(Ie.NUMBER_OF_PAYLOADS);
    }

    public List<Payload> payloads() {
        return elements.all(Ie.PAYLOAD);
    }

    /**
     * Returns the TS 33.180 envelope of each Security parameters and Payload IE. If the only envelope has the type
     * octet 7A, that envelope is sent as the IE itself, with no outer IEI and length.
     */
    public List<Octets> securedPayloads() {
        return elements.all(Ie.SECURED_PAYLOAD);
    }

    @Override
    public byte[] encode() {
        List<Octets> secured = securedPayloads();
        if (secured.size() == 1
                && payloads().isEmpty()
                && unknownIes().isEmpty()
                && MergedIe.fills(secured.get(0).array(), 0)) {
            return new Output(160)
                    .number(type().code(), 1)
                    .number(numberOfPayloads(), 1)
                    .bytes(secured.get(0).array())
                    .toByteArray();
        }
        return super.encode();
    }
}
