package io.mcdata.sip.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An immutable request or response. Headers stay the text that they came as; Content-Length follows the content. */
public abstract sealed class SipMessage permits SipRequest, SipResponse {
    final List<Header> headers;
    final byte[] content;

    /** Gives the dialog that the message starts or belongs to. A copy with other headers has none. */
    final @Nullable Supplier<@Nullable SipDialog> dialog;

    SipMessage(List<Header> headers, byte[] content, @Nullable Supplier<@Nullable SipDialog> dialog) {
        this.headers = List.copyOf(headers);
        this.content = content;
        this.dialog = dialog;
    }

    /** Asking a received message for its dialog makes the caller that dialog's owner, who must end it. */
    public Optional<SipDialog> dialog() {
        return Optional.ofNullable(dialog == null ? null : dialog.get());
    }

    /** The body's own array, which the caller must not change. */
    public byte[] sharedContent() {
        return content;
    }

    /** The number in the CSeq header, or 0. */
    public long sequence() {
        return HeaderSyntax.seconds(header("CSeq").orElse("").replaceFirst("\\s.*", ""))
                .orElse(0L);
    }

    public abstract String startLine();

    public List<Header> headers() {
        return headers;
    }

    /** The first line of that name. */
    public Optional<String> header(String name) {
        for (Header header : headers) {
            if (header.is(name)) {
                return Optional.of(header.value());
            }
        }
        return Optional.empty();
    }

    /** Every line of that name, whole. */
    public List<String> lines(String name) {
        return headers.stream()
                .filter(header -> header.is(name))
                .map(Header::value)
                .toList();
    }

    /** Every value of a list header, whether they share a line or not. */
    public List<String> values(String name) {
        List<String> values = new ArrayList<>();
        for (Header header : headers) {
            if (header.is(name)) {
                values.addAll(HeaderSyntax.split(header.value(), ','));
            }
        }
        return values;
    }

    public Optional<Body> body() {
        return content.length == 0
                ? Optional.empty()
                : Optional.of(Body.of(header("Content-Type").orElse("application/octet-stream"), content));
    }

    public byte[] encode() {
        StringBuilder head = new StringBuilder(768).append(startLine()).append("\r\n");
        for (Header header : headers) {
            if (!header.is("Content-Length")) {
                head.append(header.name()).append(": ").append(header.value()).append("\r\n");
            }
        }
        byte[] start = head.append("Content-Length: ")
                .append(content.length)
                .append("\r\n\r\n")
                .toString()
                .getBytes(UTF_8);
        byte[] whole = Arrays.copyOf(start, start.length + content.length);
        System.arraycopy(content, 0, whole, start.length, content.length);
        return whole;
    }

    /** Returns the headers for another body, or for no body. */
    final List<Header> headersFor(@Nullable Body body) {
        List<Header> kept = new ArrayList<>(headers);
        kept.removeIf(header -> header.is("Content-Type") || header.is("Content-Length"));
        if (body != null) {
            kept.add(new Header("Content-Type", body.contentType()));
        }
        return kept;
    }

    final List<Header> plus(int index, List<Header> more) {
        List<Header> all = new ArrayList<>(headers);
        all.addAll(index, more);
        return all;
    }

    @Override
    public String toString() {
        return Printable.line(startLine());
    }

    /** The tag of From or To. */
    public Optional<String> tag(String name) {
        return header(name).flatMap(value -> HeaderSyntax.parameter(value, "tag"));
    }
}
