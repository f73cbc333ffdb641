package io.mcdata.security.internal.kms;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.sakke.Sakke;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** A KMS's public keys (TS 33.180 D.3.2). {@code domains} lists, in lower case, the domains whose users it serves. */
public record KmsCertificate(
        KeyPeriods periods, Sakke sakke, Eccsi eccsi, Validity validity, boolean external, List<String> domains) {
    /** How far apart the times may be at which a sender chose the key period and stamped the message. */
    private static final Duration ROUNDING = Duration.ofMinutes(5);

    public String uri() {
        return periods.kmsUri();
    }

    /** Whether that is the user's UID at that time. */
    public boolean isUidOf(String user, Octets uid, Instant time) {
        return Stream.of(time, time.minus(ROUNDING), time.plus(ROUNDING))
                .anyMatch(near -> periods.uid(user, periods.at(near)).equals(uid));
    }

    /**
     * Checks a signature under every identity form. That is safe because the forms have different lengths, so one
     * user's identity is never another user's.
     */
    public boolean verifies(Octets uid, byte[] message, byte[] signature) {
        return Stream.of(IdentityForm.values()).anyMatch(form -> eccsi.verifies(form.of(uid), message, signature));
    }

    @Override
    public String toString() {
        return "KMS " + uri();
    }
}
