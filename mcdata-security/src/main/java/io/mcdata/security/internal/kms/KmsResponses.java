package io.mcdata.security.internal.kms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.sakke.Sakke;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Reads KmsInit, KmsKeyProv and KmsCertCache responses (TS 33.180 D.3), and checks every key in them. */
public final class KmsResponses {
    private static final int MAX_ENTRIES = 256;
    private static final int MAX_URI = 255;

    private KmsResponses() {}

    public static KmsKeys certificates(KmsXml response) throws SecurityFault {
        for (KmsXml error : response.all("KmsError")) {
            String text = error.text("ErrorCode").orElse("") + " "
                    + error.text("ErrorMsg").orElse("");
            throw new SecurityFault("the KMS reports error " + text.substring(0, Math.min(text.length(), 200)));
        }
        List<KmsCertificate> certificates = new ArrayList<>();
        Set<String> revoked = new HashSet<>();
        for (KmsXml entry : entries(response, "KmsCertificate")) {
            if (entry.isTrue("Revoked")) {
                revoked.add(entry.required("KmsUri"));
            } else {
                certificates.add(certificate(entry));
            }
        }
        return new KmsKeys(certificates, List.of(), revoked);
    }

    private static KmsCertificate certificate(KmsXml entry) throws SecurityFault {
        if (entry.number("UserIdFormat") != 2) {
            throw entry.fault("UserIdFormat", "must be 2");
        }
        if (!entry.text("ParameterSet").orElse("1").equals("1")) {
            throw entry.fault("ParameterSet", "must be 1");
        }
        KeyPeriods periods =
                new KeyPeriods(entry.required("KmsUri"), entry.number("UserKeyPeriod"), entry.number("UserKeyOffset"));
        if (periods.offset() >= periods.length()) {
            throw entry.fault("UserKeyOffset", "must be below UserKeyPeriod");
        }
        if (periods.kmsUri().getBytes(UTF_8).length > MAX_URI) {
            throw entry.fault("KmsUri", "is longer than " + MAX_URI + " octets");
        }
        return new KmsCertificate(
                periods,
                Sakke.under(entry.hex("PubEncKey")).orElseThrow(() -> entry.fault("PubEncKey", "is not a SAKKE key")),
                Eccsi.under(entry.hex("PubAuthKey"))
                        .orElseThrow(() -> entry.fault("PubAuthKey", "is not a P-256 point")),
                entry.validity(),
                entry.attribute("Role").equalsIgnoreCase("External"),
                entry.all("KmsDomain").stream()
                        .map(domain -> domain.text().toLowerCase(Locale.ROOT))
                        .toList());
    }

    /** Reads the key sets, whose certificates must be in {@code known}. Each UID is computed, and is not read. */
    public static KmsKeys keySets(KmsXml response, KmsKeys known) throws SecurityFault {
        List<KeySet> keySets = new ArrayList<>();
        Set<String> revoked = new HashSet<>();
        for (KmsXml entry : entries(response, "KmsKeySet")) {
            String kmsUri = entry.required("KmsUri");
            if (entry.isTrue("Revoked")) {
                revoked.add(KmsKeys.name(kmsUri, entry.required("UserUri"), entry.number("KeyPeriodNo")));
                continue;
            }
            KmsCertificate kms = known.certificate(kmsUri)
                    .orElseThrow(() -> new SecurityFault("the certificate of KMS " + kmsUri
                            + " is missing or revoked; it is in the KmsInit response"));
            keySets.add(new KeySet(
                    kms,
                    entry.required("UserUri"),
                    entry.number("KeyPeriodNo"),
                    entry.validity(),
                    new KeySet.Secrets(
                            entry.hex("UserDecryptKey"),
                            entry.hex("UserSigningKeySSK"),
                            entry.hex("UserPubTokenPVT"))));
        }
        return new KmsKeys(List.of(), keySets, revoked);
    }

    private static List<KmsXml> entries(KmsXml response, String name) throws SecurityFault {
        List<KmsXml> entries = response.all(name);
        if (entries.size() > MAX_ENTRIES) {
            throw new SecurityFault("more than the limit of " + MAX_ENTRIES + " " + name + " elements");
        }
        return entries;
    }
}
