package io.mcdata.codec;

import java.util.List;

/** Writes a message in table order (TS 24.379 Annex I). */
final class Encoder {
    private Encoder() {}

    static byte[] encode(Layout layout, Elements elements) {
        Output out = new Output(160).number(layout.type.code(), 1);
        for (Ie<?> ie : layout.mandatory) {
            writeAll(ie, elements, false, out);
        }
        for (Ie<?> ie : layout.optional) {
            if (ie == Ie.SECURED_PAYLOAD
                    && layout == SdsOffNetworkMessage.LAYOUT
                    && isMerged(elements.all(Ie.SECURED_PAYLOAD))) {
                out.bytes(elements.all(Ie.SECURED_PAYLOAD).get(0).array());
            } else if (elements.has(ie)) {
                writeAll(ie, elements, true, out);
            }
        }
        for (Octets unknown : elements.unknown()) {
            out.bytes(unknown.array());
        }
        return out.toByteArray();
    }

    private static boolean isMerged(List<Octets> secured) {
        return secured.size() == 1
                && secured.get(0).array()[0] == Ie.SECURED_PAYLOAD.iei
                && MergedIe.end(secured.get(0).array(), 0) == secured.get(0).length();
    }

    private static <T> void writeAll(Ie<T> ie, Elements elements, boolean tagged, Output out) {
        if (Layout.repeats(ie)) {
            for (T value : elements.all(ie)) {
                write(ie, value, tagged, out);
            }
        } else if (elements.has(ie)) {
            write(ie, elements.get(ie), tagged, out);
        }
    }

    private static <T> void write(Ie<T> ie, T value, boolean tagged, Output out) {
        if (tagged && !ie.isHalfOctet()) {
            out.number(ie.iei, 1);
        }
        int start = out.size();
        if (ie.coding.size() == 0) {
            out.number(0, 2);
            ie.coding.writer().accept(value, out);
            out.patch(start, out.size() - start - 2L, 2);
        } else {
            ie.coding.writer().accept(value, out);
        }
        if (ie.isHalfOctet()) {
            out.or(start, ie.iei);
        }
    }
}
