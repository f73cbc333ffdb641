package io.mcdata.sip.internal.media;

import io.mcdata.mime.MalformedBodyException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** What a dialog's MSRP stream is for. */
public enum MediaPurpose {
    /** One message that is too large for the signalling plane (TS 24.282 9.2.3). */
    MESSAGE(Duration.ofMinutes(10)),
    /** Any number of messages, both ways (TS 24.282 9.2.4). */
    SESSION(ChronoUnit.CENTURIES.getDuration()),
    /** One file (TS 24.282 10.2.5). */
    FILE(Duration.ofDays(1));

    /** The longest life of a dialog, so that a very slow peer cannot hold a transfer open for ever. */
    final Duration maxDuration;

    MediaPurpose(Duration maxDuration) {
        this.maxDuration = maxDuration;
    }

    /**
     * Tells what an INVITE offers. Some clients offer a session as sendonly, so the request type counts for more than
     * the direction. The exception is an ad hoc group, whose one request type serves both for a standalone message and
     * for a session (TS 24.282 24.2.2.1.1).
     */
    static MediaPurpose of(String requestType, Sdp offer) throws MalformedBodyException {
        String type = requestType.toLowerCase(Locale.ROOT);
        if (offer.file().isPresent()) {
            return FILE;
        }
        if (type.endsWith("fd-session")) {
            throw new MalformedBodyException("the offer of a file has no file-selector");
        }
        boolean byDirection = type.isEmpty() || type.equals("adhoc-group-sds-session");
        boolean session = byDirection ? offer.direction().equals("sendrecv") : type.endsWith("sds-session");
        return session ? SESSION : MESSAGE;
    }
}
