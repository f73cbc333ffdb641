package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class NestedMultipartTest {
    private static final Body SIGNALLING = part(Body.SIGNALLING, "s");
    private static final Body NOTE = part("text/plain", "n");

    private final MultipartCodec codec = MultipartCodec.create();

    private static Body part(String type, String text) {
        return Body.of(type, text.getBytes(UTF_8));
    }

    private Body nested(Body innermost, int depth) {
        return depth == 0 ? innermost : codec.pack(List.of(nested(innermost, depth - 1), NOTE));
    }

    @Test
    void innerPartsCountInOrderToADepthOfFour() throws Exception {
        assertThat(codec.unpack(nested(SIGNALLING, 4))).containsExactly(SIGNALLING, NOTE, NOTE, NOTE, NOTE);
        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(() -> codec.unpack(nested(SIGNALLING, 5)))
                .withMessage("multipart: nested deeper than the limit of 4");
    }

    @Test
    void theLimitOnPartsIsForAllLevelsTogether() throws Exception {
        Body half = codec.pack(Collections.nCopies(512, NOTE));

        assertThat(codec.unpack(codec.pack(List.of(half, half)))).hasSize(1024);
        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(() -> codec.unpack(codec.pack(List.of(half, half, NOTE))))
                .withMessageContaining("limit of 1024");
    }

    @Test
    void anAttachmentCannotBringASecondMcDataInfo() throws Exception {
        Body attachment = codec.pack(List.of(part(Body.MCDATA_INFO, "the sender's own"), NOTE));

        assertThat(codec.unpack(codec.pack(List.of(SIGNALLING, attachment)))).hasSize(3);
        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(() -> codec.unpack(codec.pack(List.of(part(Body.MCDATA_INFO, "the server's"), attachment))))
                .withMessageContaining("more than one multipart holds");
    }

    @Test
    void anUnreadableAttachmentCostsNoMessage() throws Exception {
        Body cut = part("multipart/mixed;boundary=in", "--in\r\n\r\nx");

        assertThat(codec.unpack(codec.pack(List.of(SIGNALLING, cut)))).containsExactly(SIGNALLING, cut);
        assertThat(codec.unpack(codec.pack(List.of(SIGNALLING, nested(NOTE, 9)))))
                .startsWith(SIGNALLING)
                .hasSize(5);
    }

    @Test
    void anInnerMultipartWithACutOffMcDataPartIsRefused() {
        Body cut = part("multipart/mixed;boundary=in", "--in\r\nContent-Type: " + Body.PAYLOAD + "\r\n\r\nx");

        assertThatExceptionOfType(MalformedBodyException.class)
                .isThrownBy(() -> codec.unpack(codec.pack(List.of(SIGNALLING, cut))))
                .withMessageContaining("no closing delimiter");
    }

    @Test
    void whiteSpaceAroundTheSlashIsDroppedAtEveryLevel() throws Exception {
        Body body = part(
                "Multipart\t/ mixed ; boundary=b",
                "--b\r\nContent-Type: application /\r\n vnd.3gpp.mcdata-payload\r\n\r\nx\r\n--b--");

        assertThat(codec.unpack(body)).map(Body::mediaType).containsExactly(Body.PAYLOAD);
    }
}
