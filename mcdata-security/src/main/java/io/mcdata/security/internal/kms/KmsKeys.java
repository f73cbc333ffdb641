package io.mcdata.security.internal.kms;

import io.mcdata.codec.Octets;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.bytes.Uris;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Certificates and key sets, and the names of those that a KMS has revoked. */
public record KmsKeys(List<KmsCertificate> certificates, List<KeySet> keySets, Set<String> revoked) {
    public KmsKeys(List<KmsCertificate> certificates, List<KeySet> keySets) {
        this(certificates, keySets, Set.of());
    }

    /** A certificate's name is its KMS URI. */
    static String name(String kmsUri, String user, long period) {
        return kmsUri + " " + user + " " + period;
    }

    public static final KmsKeys NONE = new KmsKeys(List.of(), List.of());

    /** Merges newer keys in. A newer certificate for a KMS, or key set for a UID, replaces the older. */
    public KmsKeys plus(KmsKeys newer) {
        Map<String, KmsCertificate> byUri = new LinkedHashMap<>();
        Map<Octets, KeySet> byUid = new LinkedHashMap<>();
        for (KmsKeys each : List.of(this, newer)) {
            each.certificates.forEach(certificate -> byUri.put(certificate.uri(), certificate));
            each.keySets.forEach(keys -> byUid.put(keys.uid(), keys));
        }
        byUri.keySet().removeAll(newer.revoked);
        byUid.values()
                .removeIf(set -> newer.revoked.contains(set.kms().uri())
                        || newer.revoked.contains(name(set.kms().uri(), set.user(), set.period())));
        Set<String> stillRevoked = new HashSet<>(revoked);
        newer.certificates.forEach(certificate -> stillRevoked.remove(certificate.uri()));
        newer.keySets.forEach(set -> stillRevoked.remove(name(set.kms().uri(), set.user(), set.period())));
        stillRevoked.addAll(newer.revoked);
        return new KmsKeys(List.copyOf(byUri.values()), List.copyOf(byUid.values()), Set.copyOf(stillRevoked));
    }

    public KmsKeys keeping(Predicate<KeySet> wanted) {
        return new KmsKeys(certificates, keySets.stream().filter(wanted).toList(), revoked);
    }

    /** The certificates, and that user's key sets. */
    public KmsKeys issuedTo(String user) {
        return keeping(set -> Uris.means(set.user(), user));
    }

    /** The certificates, and the key sets from the previous period on. */
    public KmsKeys recent(Instant now) {
        return keeping(set -> set.period() >= set.kms().periods().at(now) - 1);
    }

    /** The current key set, where all key sets are that user's. */
    public KeySet signingKeys(String user, Instant now) throws ProtectionException {
        return current(now).orElseThrow(() -> noKeysAt(user, now));
    }

    public ProtectionException noKeysAt(String user, Instant now) {
        return new ProtectionException(
                ProtectionException.Reason.NO_KEY,
                "there are no KMS keys for " + user + " in this key period"
                        + (keySets.isEmpty()
                                ? ""
                                : ", only for others; check the clock, which says "
                                        + now.truncatedTo(ChronoUnit.SECONDS)));
    }

    public Optional<KmsCertificate> certificate(String kmsUri) {
        return certificates.stream()
                .filter(certificate -> certificate.uri().equals(kmsUri))
                .findFirst();
    }

    /**
     * The only KMS that may speak for a user. That is our own KMS, unless the user is in another domain than ours and
     * exactly one certificate lists that domain.
     */
    public KmsCertificate responsibleFor(String user, KeySet own) {
        String domain = domain(user);
        List<KmsCertificate> claiming = certificates.stream()
                .filter(certificate -> certificate.domains().contains(domain))
                .toList();
        return claiming.size() == 1 && !domain.equals(domain(own.user())) ? claiming.get(0) : own.kms();
    }

    private static String domain(String user) {
        return user.substring(Math.max(user.lastIndexOf('@'), user.indexOf(':')) + 1)
                .replaceFirst("[:;].*", "")
                .toLowerCase(Locale.ROOT);
    }

    /** The keys to sign with. */
    public Optional<KeySet> current(Instant now) {
        return keySets.stream()
                .filter(keys -> keys.period() == keys.kms().periods().at(now) && keys.isValidAt(now))
                .findFirst();
    }
}
