package io.mcdata.sip.internal.media;

import java.time.Duration;
import java.time.temporal.ChronoUnit;

/** What a dialog's MSRP stream is for. */
public enum MediaPurpose {
    /** One message that is too large for the signalling plane (9.2.3). */
    MESSAGE(Duration.ofMinutes(10)),
    /** Any number of messages, both ways (9.2.4). */
    SESSION(ChronoUnit.CENTURIES.getDuration()),
    /** One file (10.2.5). */
    FILE(Duration.ofDays(1));

    /** So that a peer cannot hold a transfer open for ever with a trickle. */
    final Duration maxDuration;

    MediaPurpose(Duration maxDuration) {
        this.maxDuration = maxDuration;
    }
}
