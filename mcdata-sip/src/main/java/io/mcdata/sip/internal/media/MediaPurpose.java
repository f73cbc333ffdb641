package io.mcdata.sip.internal.media;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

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
}
