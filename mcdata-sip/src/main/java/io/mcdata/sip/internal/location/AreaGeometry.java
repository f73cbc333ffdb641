package io.mcdata.sip.internal.location;

import io.mcdata.codec.Position;
import io.mcdata.core.Location;
import io.mcdata.mime.internal.location.Area;
import java.util.List;

/** Decides whether a position lies in the area of a trigger. */
final class AreaGeometry {
    private AreaGeometry() {}

    static boolean contains(Area area, Position point) {
        return area instanceof Area.Polygon polygon
                ? inPolygon(polygon.corners(), point)
                : inArc((Area.Arc) area, point);
    }

    /**
     * Counts the edges that lie due east of the point. Edges are straight in latitude and longitude. Longitudes are
     * measured from the first corner, so that a polygon may span the 180th meridian.
     */
    private static boolean inPolygon(List<Position> corners, Position point) {
        Position origin = corners.get(0);
        Position from = corners.get(corners.size() - 1);
        boolean inside = false;
        for (Position to : corners) {
            if ((from.latitude() > point.latitude()) != (to.latitude() > point.latitude())) {
                double share = (point.latitude() - from.latitude()) / (to.latitude() - from.latitude());
                double edge = east(origin, from) + share * (east(origin, to) - east(origin, from));
                inside ^= east(origin, point) < edge;
            }
            from = to;
        }
        return inside;
    }

    /** How many degrees the point lies east of the origin, from -180 to 180. */
    private static double east(Position origin, Position point) {
        return Math.IEEEremainder(point.longitude() - origin.longitude(), 360);
    }

    private static boolean inArc(Area.Arc arc, Position point) {
        if (Location.of(arc.centre()).metresTo(Location.of(point)) > arc.radiusMetres()) {
            return false;
        }
        double from = Math.toRadians(arc.centre().latitude());
        double to = Math.toRadians(point.latitude());
        double east = Math.toRadians(east(arc.centre(), point));
        double bearing = Math.toDegrees(Math.atan2(
                Math.sin(east) * Math.cos(to),
                Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(east)));
        return point.equals(arc.centre()) || (bearing - arc.offsetDegrees() + 720) % 360 <= arc.includedDegrees();
    }
}
