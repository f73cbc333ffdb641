package io.mcdata.sip.internal.files;

import java.net.http.HttpHeaders;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The status and the headers of a content server's response. */
record HttpAnswer(int status, HttpHeaders headers) {
    private static final Duration MAX_RETRY_AFTER = Duration.ofHours(1);

    Optional<String> header(String name) {
        return headers.firstValue(name).map(String::strip);
    }

    /** Returns the tokens of a comma-separated header, in lower case. */
    List<String> tokens(String name) {
        return headers.allValues(name).stream()
                .flatMap(value -> Stream.of(value.split(",")))
                .map(token -> token.strip().toLowerCase(Locale.ROOT))
                .filter(token -> !token.isEmpty())
                .toList();
    }

    /**
     * Reads Retry-After (RFC 9110 10.2.3). A date is compared with the server's Date header, because our clock may be
     * wrong.
     */
    Optional<Duration> retryAfter() {
        return header("Retry-After")
                .filter(value -> value.matches("\\d{1,15}"))
                .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)))
                .or(() -> between("Date", "Retry-After"))
                .filter(wait -> !wait.isNegative())
                .map(wait -> wait.compareTo(MAX_RETRY_AFTER) > 0 ? MAX_RETRY_AFTER : wait);
    }

    /** The value for If-Range, which must be a strong validator (RFC 9110 13.1.5 and 8.8.2.2). */
    Optional<String> strongValidator() {
        if (header("ETag").isPresent()) {
            return header("ETag").filter(tag -> tag.matches("\"[!#-~]*\""));
        }
        return between("Last-Modified", "Date")
                .filter(age -> age.toSeconds() >= 1)
                .flatMap(age -> header("Last-Modified"));
    }

    private Optional<Duration> between(String earlier, String later) {
        return date(earlier).flatMap(from -> date(later).map(to -> Duration.between(from, to)));
    }

    private Optional<ZonedDateTime> date(String name) {
        try {
            return header(name).map(value -> ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME));
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
