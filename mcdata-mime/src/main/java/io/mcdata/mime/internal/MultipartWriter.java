package io.mcdata.mime.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.mime.Body;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMultipart;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;

/** Writes a multipart with Jakarta Mail. The parts are our own class, since Jakarta Mail's would re-encode bytes. */
public final class MultipartWriter extends MimeMultipart {
    /** Making a part searches the class path, so this many part objects are kept for the next body. */
    private static final int KEPT_PARTS = 8;

    private final List<RawPart> holders = new ArrayList<>();
    private final LongSupplier random;

    public MultipartWriter() {
        this(() -> ThreadLocalRandom.current().nextLong());
    }

    public MultipartWriter(LongSupplier random) {
        this.random = random;
    }

    public synchronized Body write(List<Body> bodies, boolean base64) {
        try {
            List<String> contents = new ArrayList<>();
            for (Body body : bodies) {
                if (holders.size() == parts.size()) {
                    holders.add(new RawPart());
                }
                RawPart holder = holders.get(parts.size());
                holder.bytes = withHeaders(body, base64 && !isText(body));
                contents.add(new String(holder.bytes, ISO_8859_1));
                parts.add(holder);
            }
            contentType = "multipart/mixed;boundary=" + boundaryAbsentFrom(contents);
            ByteArrayOutputStream out = new ByteArrayOutputStream(1024);
            writeTo(out);
            return Body.of(contentType, out.toByteArray());
        } catch (IOException | MessagingException e) {
            throw new IllegalStateException("writing to memory failed", e);
        } finally {
            parts.clear();
            holders.subList(Math.min(KEPT_PARTS, holders.size()), holders.size())
                    .clear();
            holders.forEach(holder -> holder.bytes = new byte[0]);
        }
    }

    /** Makes an alphanumeric boundary, because JAIN-SIP cannot parse every unquoted boundary that RFC 2046 allows. */
    private String boundaryAbsentFrom(List<String> contents) {
        while (true) {
            String boundary = "mcdata" + HexFormat.of().toHexDigits(random.getAsLong());
            if (contents.stream().noneMatch(content -> content.contains(boundary))) {
                return boundary;
            }
        }
    }

    private static boolean isText(Body body) {
        return body.mediaType().endsWith("+xml") || body.mediaType().equals("application/sdp");
    }

    private static byte[] withHeaders(Body body, boolean base64) {
        String encoding = base64 ? "Content-Transfer-Encoding: base64\r\n" : "";
        String id =
                body.contentId().map(value -> "Content-ID: <" + value + ">\r\n").orElse("");
        byte[] content = body.content().toByteArray();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(("Content-Type: " + body.contentType() + "\r\n" + id + encoding + "\r\n").getBytes(UTF_8));
        out.writeBytes(base64 ? Base64.getEncoder().encode(content) : content);
        return out.toByteArray();
    }

    private static final class RawPart extends MimeBodyPart {
        private byte[] bytes = new byte[0];

        @Override
        public void writeTo(OutputStream out) throws IOException {
            out.write(bytes);
        }
    }
}
