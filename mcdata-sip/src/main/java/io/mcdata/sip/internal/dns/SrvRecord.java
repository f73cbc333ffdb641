package io.mcdata.sip.internal.dns;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One SRV record (RFC 2782). The target has no final dot, and is empty if the service is not offered. */
record SrvRecord(int priority, int weight, int port, String target) {
    private static final Pattern TEXT = Pattern.compile("(\\d{1,5}) (\\d{1,5}) (\\d{1,5}) ([\\w.-]*?)\\.?");

    static Optional<SrvRecord> parse(String text) {
        Matcher fields = TEXT.matcher(text);
        return fields.matches()
                ? Optional.of(new SrvRecord(
                        Integer.parseInt(fields.group(1)),
                        Integer.parseInt(fields.group(2)),
                        Integer.parseInt(fields.group(3)),
                        fields.group(4).toLowerCase(Locale.ROOT)))
                : Optional.empty();
    }

    /** Orders records by priority, and within a priority by a draw in proportion to weight that the seed fixes. */
    static Comparator<SrvRecord> order(long seed) {
        return Comparator.comparingInt(SrvRecord::priority).thenComparingDouble(record -> record.draw(seed));
    }

    /** Of waiting times with exponential distributions, each is the shortest in proportion to its rate. */
    private double draw(long seed) {
        UUID hash = UUID.nameUUIDFromBytes((seed + " " + target + " " + port).getBytes(UTF_8));
        double uniform = new SplittableRandom(hash.getLeastSignificantBits()).nextDouble();
        return -Math.log1p(-uniform) / Math.max(weight, 0.001);
    }
}
