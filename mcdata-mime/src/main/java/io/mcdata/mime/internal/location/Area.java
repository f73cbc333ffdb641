package io.mcdata.mime.internal.location;

import io.mcdata.codec.Position;
import java.util.List;

/** The GeographicalArea of a trigger, as one of two shapes of TS 23.032. */
public sealed interface Area {
    /** A polygon of 3 to 15 corners (5.4). */
    record Polygon(List<Position> corners) implements Area {
        static final int MIN_CORNERS = 3;
        static final int MAX_CORNERS = 15;

        public Polygon {
            corners = List.copyOf(corners);
        }
    }

    /**
     * A sector of a circle (5.7). The sector starts {@code offsetDegrees} clockwise from north, and spans {@code
     * includedDegrees}. On the wire the radius has steps of 5 m (6.6), and the angles have steps of 2 degrees (6.7).
     */
    record Arc(Position centre, int radiusMetres, int offsetDegrees, int includedDegrees) implements Area {
        static final int RADIUS_STEP = 5;
        static final int ANGLE_STEP = 2;
    }
}
