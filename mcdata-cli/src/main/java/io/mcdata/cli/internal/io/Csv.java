package io.mcdata.cli.internal.io;

import io.mcdata.codec.PayloadType;
import io.mcdata.codec.Position;
import io.mcdata.core.Alert;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.StoredAlert;
import io.mcdata.core.StoredMessage;
import io.mcdata.core.internal.util.Printable;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Formats stored messages and alerts as RFC 4180 rows that a spreadsheet reads as text. */
public final class Csv {
    /** The header row. Its byte order mark makes Excel read UTF-8. */
    public static final String HEADER =
            "\uFEFFsequence,storedAt,sentAt,direction,state,from,fromAlias,to,toAlias,group,"
                    + "conversationId,messageId,inReplyTo,text,latitude,longitude,otherPayloads,"
                    + "protection,dispositions\r\n";

    public static final String ALERT_HEADER = "\uFEFFsequence,raisedAt,from,fromAlias,organisation,group,"
            + "latitude,longitude,information,state,endedAt,endedBy,unverifiedSender\r\n";

    /** A formula's first character, in either width, at the start or after what some locales take for a separator. */
    private static final Pattern FORMULA = Pattern.compile(
            "(^|[;\\n])(?=[\\s\\h\\p{Cf}\"]{0,64}+(?:[=+@\\-\uFF1D\uFF0B\uFF0D\uFF20]|(?<=[\\s\\h\\p{Cf}\"]{64})))");

    private Csv() {}

    public static String row(StoredMessage stored) {
        Message message = stored.message();
        return Stream.of(
                        Long.toString(stored.sequence()),
                        cell(stored.storedAt()),
                        cell(message.sentAt()),
                        cell(message.direction()),
                        cell(stored.state()),
                        cell(message.from()),
                        cell(message.fromAlias()),
                        cell(message.to()),
                        cell(message.toAlias()),
                        cell(message.group()),
                        cell(message.conversationId()),
                        cell(message.messageId()),
                        cell(message.inReplyTo()),
                        cell(message.text()),
                        message.position().map(at -> degrees(at.latitude())).orElse(""),
                        message.position().map(at -> degrees(at.longitude())).orElse(""),
                        cell(Stream.concat(
                                        message.file().stream().map(file -> "FILE " + file.text()),
                                        message.payloads().stream()
                                                .filter(payload -> payload.type() != PayloadType.TEXT)
                                                .map(payload -> payload.type() + " " + payload.describe()))
                                .collect(Collectors.joining("\n"))),
                        cell(message.protection()),
                        cell(stored.dispositions().stream()
                                .map(each -> each.type() + " "
                                        + each.from().map(McDataId::toString).orElse("?") + " " + each.recordedAt())
                                .collect(Collectors.joining("\n"))))
                .collect(Collectors.joining(",", "", "\r\n"));
    }

    public static String row(StoredAlert stored) {
        Alert alert = stored.alert();
        Optional<Position> position = alert.location().map(Location::position);
        return Stream.of(
                        Long.toString(stored.sequence()),
                        cell(alert.time()),
                        cell(alert.from()),
                        cell(alert.fromAlias()),
                        cell(alert.organisation()),
                        cell(alert.group()),
                        position.map(at -> degrees(at.latitude())).orElse(""),
                        position.map(at -> degrees(at.longitude())).orElse(""),
                        cell(alert.information()),
                        cell(alert.state()),
                        cell(alert.endedAt()),
                        cell(alert.endedBy()),
                        cell(alert.unverifiedSender()))
                .collect(Collectors.joining(",", "", "\r\n"));
    }

    private static String degrees(double value) {
        return String.format(Locale.ROOT, "%.5f", value);
    }

    private static String cell(Object value) {
        String text = value instanceof Optional<?> optional
                ? optional.map(Object::toString).orElse("")
                : value.toString();
        String lines = text.lines().map(Printable::line).collect(Collectors.joining("\n"));
        return text.isEmpty()
                ? ""
                : '"' + FORMULA.matcher(lines).replaceAll("$1'").replace("\"", "\"\"") + '"';
    }
}
