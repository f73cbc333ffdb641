package io.mcdata.cli.internal.analysis;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.internal.SavedText;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads bytes as people paste them: hex in any spacing, a dump with offsets, or base64. */
public final class PastedBytes {
    /** Wireshark and hexdump -C: sixteen pairs at most, with a wider gap in the middle, and then the text column. */
    private static final Pattern PAIRS = Pattern.compile("(\\p{XDigit}{4,16}+)(?:\\h{2,}+((?:\\p{XDigit}{2}\\b "
            + "?){1,8}+(?: ?(?:\\p{XDigit}{2}\\b ?){1,8}+)?+)(.*+))?");

    /** xxd and tcpdump: groups with one space between them, and two before the text column. */
    private static final Pattern GROUPS =
            Pattern.compile("(?:0x)?(\\p{XDigit}{4,16}+):\\h++((?:\\p{XDigit}++ ?)++)(.*+)");

    private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/_-]{6,}+={0,2}+");

    private PastedBytes() {}

    /** Returns one run of bytes, or a run for each packet of a dump. Returns no run if the text is something else. */
    public static List<byte[]> read(String text) {
        List<String> lines = text.replace('\u00A0', ' ')
                .lines()
                .map(SavedText::strip)
                .filter(line -> !line.isEmpty())
                .toList();
        // tcpdump puts a summary, and with -v the decoded headers, before each packet's rows.
        List<String> rows = lines.stream().anyMatch(line -> line.startsWith("0x0000:"))
                ? lines.stream()
                        .filter(line -> line.startsWith("0x") || line.equals("*"))
                        .toList()
                : lines;
        if (isDump(rows)) {
            return dump(rows);
        }
        StringBuilder tight = new StringBuilder();
        text.chars().filter(c -> !SavedText.isSpace(c)).forEach(tight::appendCodePoint);
        String digits = text.replaceAll("(?i)\\b0x(?=\\p{XDigit}\\b)", "0")
                .replaceAll("(?i)\\b0x|\\\\x|[\\s\\h\u200B\uFEFF:,]", "");
        if (digits.chars().allMatch(HexFormat::isHexDigit)) {
            if (digits.length() % 2 != 0) {
                throw CommandFailure.badInput("the hex has an odd number of digits");
            }
            return List.of(HexFormat.of().parseHex(digits));
        }
        try {
            return lines.stream().noneMatch(line -> line.contains(" "))
                            && BASE64.matcher(tight).matches()
                    ? List.of(Base64.getDecoder()
                            .decode(tight.toString().replace('-', '+').replace('_', '/')))
                    : List.of();
        } catch (IllegalArgumentException e) {
            return List.of();
        }
    }

    private static Optional<Matcher> row(String line) {
        return Stream.of(GROUPS, PAIRS)
                .map(form -> form.matcher(line))
                .filter(Matcher::matches)
                .findFirst();
    }

    private static byte[] bytes(Matcher row) {
        String digits = requireNonNullElse(row.group(2), "").replace(" ", "");
        return HexFormat.of().parseHex(digits, 0, digits.length() & ~1);
    }

    private static long offset(Matcher row) {
        return Long.parseUnsignedLong(row.group(1), 16);
    }

    /**
     * Whether the lines start with offsets. No message starts with a zero, so a leading zero shows an offset. So does a
     * second line whose offset follows from the first line.
     */
    private static boolean isDump(List<String> lines) {
        Matcher first = lines.isEmpty()
                ? null
                : row(lines.get(0)).filter(found -> found.group(2) != null).orElse(null);
        return first != null
                && (offset(first) == 0
                        || (lines.size() > 1
                                && row(lines.get(1))
                                        .filter(second -> offset(second) == offset(first) + bytes(first).length)
                                        .isPresent()));
    }

    private static List<byte[]> dump(List<String> lines) {
        List<ByteArrayOutputStream> runs = new ArrayList<>();
        byte[] previous = new byte[0];
        long next = -1;
        long total = 0;
        boolean repeated = false;
        for (String line : lines) {
            if (line.equals("*")) {
                repeated = previous.length > 0;
                continue;
            }
            Matcher row = row(line)
                    .orElseThrow(() -> CommandFailure.badInput("this line of the dump has no offset and bytes: "
                            + line.substring(0, Math.min(line.length(), 40))));
            if (next < 0 || offset(row) == 0) {
                runs.add(new ByteArrayOutputStream());
                next = offset(row);
            }
            ByteArrayOutputStream run = runs.get(runs.size() - 1);
            if (repeated && offset(row) > next && offset(row) - next > McDataMessage.MAX_SIZE - total) {
                throw CommandFailure.badInput(
                        "the dump stands for more than the limit of " + McDataMessage.MAX_SIZE + " octets");
            }
            for (; repeated && next < offset(row) && total < McDataMessage.MAX_SIZE; next += previous.length) {
                run.writeBytes(previous);
                total += previous.length;
            }
            if (offset(row) != next) {
                throw CommandFailure.badInput(
                        "the dump lacks bytes before offset " + row.group(1) + ", or has too many");
            }
            previous = bytes(row);
            run.writeBytes(previous);
            next += previous.length;
            total += previous.length;
            repeated = false;
        }
        if (repeated) {
            throw CommandFailure.badInput("the dump ends with *, so its length is unknown");
        }
        return runs.stream().map(ByteArrayOutputStream::toByteArray).toList();
    }
}
