package io.mcdata.cli.internal.analysis;

import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;

/** Undoes the Content-Encoding of a SIP body (RFC 3261 20.12), so that {@code decode} can explain the body. */
final class ContentCodings {
    /** The limit of a SIP body that is not compressed. */
    private static final int MAX_INFLATED = 256 * 1024;

    private static final int MAX_CODINGS = 2;

    private ContentCodings() {}

    /** Returns the body as it was before the codings were applied, in the order in which the header lists them. */
    static Body decode(Body body, List<String> header) throws MalformedBodyException {
        List<String> codings = header.stream()
                .map(coding -> coding.strip().toLowerCase(Locale.ROOT))
                .filter(coding -> !coding.isEmpty() && !coding.equals("identity"))
                .toList();
        if (codings.isEmpty()) {
            return body;
        }
        if (codings.size() > MAX_CODINGS || !List.of("deflate", "gzip").containsAll(codings)) {
            throw new MalformedBodyException(
                    "the body is encoded, and only deflate and gzip can be undone, at most " + MAX_CODINGS + " times");
        }
        byte[] bytes = body.content().toByteArray();
        for (int last = codings.size() - 1; last >= 0; last--) {
            bytes = inflate(bytes, codings.get(last));
        }
        return Body.of(body.contentType(), bytes);
    }

    private static byte[] inflate(byte[] bytes, String coding) throws MalformedBodyException {
        InputStream source = new ByteArrayInputStream(bytes);
        Inflater inflater = new Inflater(!hasZlibHeader(bytes));
        try (InputStream in =
                coding.equals("gzip") ? new GZIPInputStream(source) : new InflaterInputStream(source, inflater)) {
            byte[] plain = in.readNBytes(MAX_INFLATED + 1);
            if (plain.length > MAX_INFLATED) {
                throw new MalformedBodyException(
                        "the body is compressed, and inflates past the limit of " + MAX_INFLATED + " octets");
            }
            if (inflater.needsDictionary()) {
                throw new MalformedBodyException("the body is compressed with a dictionary that it does not hold");
            }
            return plain;
        } catch (IOException e) {
            throw new MalformedBodyException(
                    "the Content-Encoding is " + coding + ", but the body is damaged, cut off or not compressed");
        } finally {
            inflater.end();
        }
    }

    /** The deflate coding has a zlib header (RFC 1950 2.2), but some senders leave that header out. */
    private static boolean hasZlibHeader(byte[] bytes) {
        int header = bytes.length < 2 ? 0 : ByteBuffer.wrap(bytes).getChar();
        return (header & 0x0F00) == 0x0800 && header % 31 == 0;
    }
}
