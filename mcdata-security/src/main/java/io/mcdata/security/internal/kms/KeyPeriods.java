package io.mcdata.security.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.ByteWriter;
import io.mcdata.security.internal.bytes.Sha256;
import java.math.BigInteger;
import java.time.Instant;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bouncycastle.util.BigIntegers;

/** A KMS's key periods, in seconds from the NTP epoch, and the UID that a user has in each (F.2.1). */
public record KeyPeriods(String kmsUri, long length, long offset) {
    /** 1900-01-01, from 1970-01-01. */
    public static final long NTP_EPOCH = -2_208_988_800L;

    /** NTP's 32 bits of seconds wrap in 2036, so the era is the one nearest to now. */
    public static Instant nearest(long ntpSeconds, Instant now) {
        return Instant.ofEpochSecond(now.getEpochSecond() + (int) (ntpSeconds + NTP_EPOCH - now.getEpochSecond()));
    }

    public long at(Instant time) {
        return Math.floorDiv(time.getEpochSecond() - NTP_EPOCH - offset, length);
    }

    public Instant start(long period) {
        return Instant.ofEpochSecond(NTP_EPOCH + offset + period * length);
    }

    /** The last second of the period after the period of that time. */
    public Instant endOfNext(Instant time) {
        return start(at(time) + 2).minusSeconds(1);
    }

    public Octets uid(String user, long period) {
        ByteWriter input = new ByteWriter().octets(0);
        Stream.of("MIKEY-SAKKE-UID", user, kmsUri).forEach(text -> input.parameter(text.getBytes(UTF_8)));
        // Each number takes the fewest octets that hold it, and zero takes one.
        LongStream.of(length, offset, period)
                .forEach(number -> input.parameter(BigIntegers.asUnsignedByteArray(BigInteger.valueOf(number))));
        return Octets.copyOf(Sha256.of(input.toByteArray()));
    }
}
