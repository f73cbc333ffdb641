package io.mcdata.security.internal.kms;

import io.mcdata.codec.Octets;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.sakke.Sakke;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** One user's private keys for one period, checked against their KMS. It prints no key. */
public final class KeySet {
    /** The private keys and the public validation token, as the KMS sent them. */
    public static final class Secrets {
        private final byte[] rsk;
        private final byte[] ssk;
        private final byte[] pvt;

        public Secrets(byte[] rsk, byte[] ssk, byte[] pvt) {
            this.rsk = rsk.clone();
            this.ssk = ssk.clone();
            this.pvt = pvt.clone();
        }
    }

    private final KmsCertificate kms;
    private final String user;
    private final long period;
    private final Validity validity;
    private final Secrets secrets;
    private final Octets uid;
    private final IdentityForm form;
    private final Sakke.Receiver receiver;

    /**
     * Checks the keys against the KMS's certificate, at the cost of one pairing. The identity form is the form under
     * which the signing key is valid.
     */
    public KeySet(KmsCertificate kms, String user, long period, Validity validity, Secrets secrets)
            throws SecurityFault {
        this.kms = kms;
        this.user = user;
        this.period = period;
        this.validity = validity;
        this.secrets = secrets;
        Octets expected = kms.periods().uid(user, period);
        uid = expected;
        form = Stream.of(IdentityForm.values())
                .filter(each -> kms.eccsi().isKeyOf(each.of(expected), secrets.ssk, secrets.pvt))
                .findFirst()
                .orElseThrow(() -> new SecurityFault(
                        "the signing key is not that of " + user + " in period " + period + " under " + kms));
        receiver = kms.sakke()
                .receiver(form.of(uid), secrets.rsk)
                .orElseThrow(() -> new SecurityFault(
                        "the decryption key is not that of " + user + " in period " + period + " under " + kms));
    }

    public KmsCertificate kms() {
        return kms;
    }

    public String user() {
        return user;
    }

    public long period() {
        return period;
    }

    public Octets uid() {
        return uid;
    }

    public IdentityForm form() {
        return form;
    }

    /** Whether both the key set and its certificate are valid at that time. The key period is not checked. */
    public boolean isValidAt(Instant time) {
        return validity.includes(time) && kms.validity().includes(time);
    }

    public byte[] sign(byte[] message, SecureRandom random) {
        return kms.eccsi().sign(form.of(uid), secrets.ssk, secrets.pvt, message, random);
    }

    public Optional<byte[]> decapsulate(byte[] encapsulated) {
        return receiver.decapsulate(encapsulated);
    }

    @Override
    public String toString() {
        return "keys of " + user + " for period " + period;
    }
}
