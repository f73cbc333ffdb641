package io.mcdata.cli.internal.procedure;

import io.mcdata.codec.Octets;
import io.mcdata.codec.Position;
import io.mcdata.codec.internal.xml.XmlElement;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The coded numbers of a location document, with their ranges (TS 24.282 Annex D.4, TS 23.032 clause 6). */
public enum LocationNumber {
    LONGITUDE("longitude", 0, 0xFFFFFF),
    LATITUDE("latitude", 0, 0xFFFFFF),
    ALTITUDE("altitude", Short.MIN_VALUE, Short.MAX_VALUE),
    HORIZONTAL_ACCURACY("horizontalaccuracy", 0, 127);

    public final String xmlName;
    public final int min;
    public final int max;

    LocationNumber(String xmlName, int min, int max) {
        this.xmlName = xmlName;
        this.min = min;
        this.max = max;
    }

    static Optional<LocationNumber> named(String name) {
        return Stream.of(values())
                .filter(each -> each.xmlName.equalsIgnoreCase(name))
                .findFirst();
    }

    /** Returns the element's number. The result is empty if the text is not a whole number within the range. */
    public Optional<Integer> read(XmlElement element) {
        return Optional.of(element.value())
                .filter(text -> text.matches("[+-]?0*\\d{1,9}"))
                .map(Integer::valueOf)
                .filter(code -> code >= min && code <= max);
    }

    /** Returns the element's number in degrees or metres. */
    Optional<String> words(XmlElement element) {
        return read(element).map(code -> switch (this) {
            case LONGITUDE -> degrees(position(0, code).longitude());
            case LATITUDE -> degrees(position(code, 0).latitude());
            case ALTITUDE -> code + " m";
            case HORIZONTAL_ACCURACY -> "within " + Math.round(10 * (Math.pow(1.1, code) - 1)) + " m";
        });
    }

    private static String degrees(double value) {
        return String.format(Locale.ROOT, "%.5f degrees", value);
    }

    /** Returns the position of the first report in a document, if both of its numbers can be read. */
    static Optional<Position> reported(XmlElement document) {
        return document.find("Report")
                .flatMap(report -> report.find("CurrentCoordinate"))
                .flatMap(point -> LATITUDE.in(point)
                        .flatMap(latitude -> LONGITUDE.in(point).map(longitude -> position(latitude, longitude))));
    }

    private Optional<Integer> in(XmlElement point) {
        return point.find(xmlName).flatMap(this::read);
    }

    private static Position position(int latitude, int longitude) {
        byte[] octets = HexFormat.of().parseHex(String.format(Locale.ROOT, "%06x%06x", latitude, longitude));
        return Position.from(Octets.copyOf(octets)).orElseThrow();
    }
}
