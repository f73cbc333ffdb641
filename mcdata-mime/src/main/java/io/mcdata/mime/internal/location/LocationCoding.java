package io.mcdata.mime.internal.location;

import io.mcdata.codec.Octets;
import io.mcdata.codec.Position;
import java.nio.ByteBuffer;

/** The numbers by which the document gives a coordinate and an accuracy (TS 23.032 6.1 and 6.2). */
final class LocationCoding {
    static final int MAX_COORDINATE = 0xFF_FFFF;
    static final int MAX_ACCURACY = 127;

    private LocationCoding() {}

    /** The three octets of the latitude, as an unsigned number. */
    static int latitude(Position position) {
        return ByteBuffer.wrap(position.toOctets().toByteArray()).getInt(0) >>> 8;
    }

    /** The three octets of the longitude, as an unsigned number. */
    static int longitude(Position position) {
        return ByteBuffer.wrap(position.toOctets().toByteArray()).getInt(2) & MAX_COORDINATE;
    }

    static Position position(int latitude, int longitude) {
        ByteBuffer octets = ByteBuffer.allocate(6).putShort((short) (latitude >> 8));
        octets.putInt(latitude << 24 | longitude);
        return Position.from(Octets.copyOf(octets.array())).orElseThrow();
    }

    static double accuracyMetres(int code) {
        return 10 * (StrictMath.pow(1.1, code) - 1);
    }

    /** Rounds up, so that a report never claims to be more accurate than its source. */
    static int accuracyCode(double metres) {
        int code = 0;
        while (code < MAX_ACCURACY && accuracyMetres(code) < metres - 1e-6) {
            code++;
        }
        return code;
    }
}
