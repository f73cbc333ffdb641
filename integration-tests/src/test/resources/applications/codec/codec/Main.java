package codec;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import java.util.HexFormat;
import java.util.List;

/** Encodes a DATA PAYLOAD message, and decodes it again. */
public final class Main {
    public static void main(String[] args) throws MalformedMessageException {
        byte[] bytes = DataPayload.of(List.of(Payload.text("Hi"))).encode();
        System.out.println(HexFormat.of().formatHex(bytes));
        DataPayload decoded = (DataPayload) McDataMessage.decode(bytes);
        System.out.println(((Payload.Text) decoded.payloads().get(0)).text());
    }
}
