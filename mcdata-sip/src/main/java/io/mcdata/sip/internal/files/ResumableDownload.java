package io.mcdata.sip.internal.files;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.FileMetadata;
import io.mcdata.core.internal.carrier.FileSource;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One file's download across several tries. A try asks only for the rest of the file if the server offers ranges, and
 * if a validator or the sender's hash would show that the file has changed (RFC 9110 14.2 and 13.1.5). One try uses
 * this object at a time.
 */
public final class ResumableDownload implements AutoCloseable {
    private static final Pattern CONTENT_RANGE = Pattern.compile("(?i)bytes (\\d{1,18})-\\d{1,18}/(\\d{1,18}|\\*)");

    private final Path folder;
    private final FileMetadata expected;
    private final long maxSize;
    private final LongConsumer progress;
    private @Nullable PartFile part;
    private Optional<String> validator = Optional.empty();
    private boolean offersRanges;

    /** Where the present try asked to start. */
    private long offset;

    /** The size below which the present response has been cut short, although HTTP shows no error. */
    private long promisedSize;

    private @Nullable TransferFault refusal;

    public ResumableDownload(Path folder, FileMetadata expected, long maxSize, LongConsumer progress) {
        this.folder = folder;
        this.expected = expected;
        this.maxSize = maxSize;
        this.progress = progress;
    }

    /** How many octets the next try need not fetch again. */
    public synchronized long resumableSize() {
        boolean safe = validator.isPresent() || Hashes.best(expected).isPresent();
        return part != null && offersRanges && safe ? part.size() : 0;
    }

    /** Makes the hidden file if there is none, and adds the headers of this try. */
    synchronized HttpRequest request(HttpRequest.Builder request) throws TransferFault {
        try {
            part = part == null ? new PartFile(folder, expected, maxSize, progress) : part;
        } catch (IOException e) {
            throw TransferFault.ofDisk(e);
        }
        offset = resumableSize();
        if (offset > 0) {
            request.header("Range", "bytes=" + offset + "-");
            validator.ifPresent(value -> request.header("If-Range", value));
        }
        return request.header("Accept-Encoding", "identity").GET().build();
    }

    /** Checks the response's head, and returns the subscriber that saves or refuses the body. */
    synchronized Saver saverFor(HttpAnswer answer) {
        refusal = null;
        try {
            begin(answer);
            return new Saver(part, offset);
        } catch (IOException e) {
            refusal = TransferFault.ofDisk(e);
            return new Saver(null, 0);
        }
    }

    private void begin(HttpAnswer answer) throws IOException {
        boolean aboutRange = offset > 0 && (answer.status() == 206 || answer.status() == 416);
        if (answer.status() != 200 && !aboutRange) {
            throw TransferFault.answered("the content server", answer);
        }
        List<String> codings = Stream.concat(
                        answer.tokens("Content-Encoding").stream(), answer.tokens("Transfer-Encoding").stream())
                .filter(coding -> !coding.equals("identity") && !coding.equals("chunked"))
                .toList();
        if (answer.status() != 416 && !codings.isEmpty()) {
            throw TransferFault.permanent(
                    "the content server sends it coded as " + codings.get(0) + ", although we asked for no coding");
        }
        if (aboutRange) {
            resume(answer);
            return;
        }
        requireNonNull(part).restart();
        offset = 0;
        offersRanges = answer.tokens("Accept-Ranges").contains("bytes");
        validator = answer.strongValidator();
        boolean endsByClosing = answer.header("Content-Length").isEmpty()
                && answer.tokens("Transfer-Encoding").isEmpty();
        promisedSize = endsByClosing ? expected.size().orElse(0) : 0;
    }

    private void resume(HttpAnswer answer) throws TransferFault {
        Matcher range = CONTENT_RANGE.matcher(answer.header("Content-Range").orElse(""));
        boolean changed = validator.isPresent()
                && answer.strongValidator().isPresent()
                && !answer.strongValidator().equals(validator);
        if (answer.status() != 206 || changed || !range.matches() || Long.parseLong(range.group(1)) != offset) {
            throw startAfresh("the content server did not send the rest of it");
        }
        boolean totalUnknown = range.group(2).equals("*");
        if (totalUnknown && expected.size().isEmpty()) {
            throw startAfresh("the content server did not say where it ends");
        }
        promisedSize = totalUnknown ? expected.size().orElse(0) : Long.parseLong(range.group(2));
    }

    private TransferFault startAfresh(String cause) {
        offersRanges = false;
        return TransferFault.passing(cause);
    }

    /** Checks the response that has just ended, and gives the file its real name. */
    public synchronized FileSource.Saved publish(String safeName, FileSource.Opener opener) throws TransferFault {
        if (refusal != null) {
            throw refusal;
        }
        PartFile whole = requireNonNull(part);
        if (whole.size() < promisedSize) {
            throw TransferFault.passing(
                    "the connection ended after " + whole.size() + " of " + promisedSize + " octets");
        }
        try {
            if (offset > 0 && whole.mismatch().isPresent()) {
                throw startAfresh("its pieces do not fit together");
            }
            return whole.publish(safeName, opener);
        } catch (IOException e) {
            // The whole file has come, so a later try has no rest to ask for.
            offersRanges = false;
            throw TransferFault.ofDisk(e);
        }
    }

    /** Removes the hidden file. A later try starts from the first octet. */
    @Override
    public synchronized void close() {
        if (part != null) {
            part.close();
            part = null;
        }
        offersRanges = false;
    }
}
