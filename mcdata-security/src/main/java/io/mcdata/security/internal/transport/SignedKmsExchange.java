package io.mcdata.security.internal.transport;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.kms.KmsMessageSecurity;
import io.mcdata.security.internal.payload.Dppk;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Signs each request to a KMS, believes only a signed response to that request, and keeps new transport keys. */
public record SignedKmsExchange(TransportKeyHolder holder) implements KmsMessageSecurity {
    @Override
    public KmsKeys exchange(
            KmsMessageSecurity.Request request, KmsMessageSecurity.Sender sender, KmsMessageSecurity.Reader reader)
            throws IOException, SecurityFault {
        TransportKeySet keys = holder.current();
        SignedKmsResponse response = new SignedKmsResponse(post(request, sender, keys), keys, request.user());
        response.checkAnswers(request.path(), request.now());
        UnaryOperator<TransportKeySet> renewal = response.renewal();
        try {
            return reader.read(response.content());
        } finally {
            // The KMS may not send its new transport keys twice, so they are kept even if a key set is unusable.
            holder.update(held -> renewal.apply(held.confirmedBy(response.keysUsed())));
        }
    }

    /** Signs with the newest key, and then with an earlier key if the KMS does not take the newest yet. */
    private static byte[] post(
            KmsMessageSecurity.Request request, KmsMessageSecurity.Sender sender, TransportKeySet keys)
            throws IOException, SecurityFault {
        List<Dppk> signing = keys.signing();
        String kmsUri = requireNonNullElse(keys.kmsUri(), request.kmsUri());
        for (int i = 0; ; i++) {
            try {
                return sender.post(
                        SignedKmsRequest.write(request.user(), kmsUri, request.now(), request.url(), signing.get(i)));
            } catch (KmsClient.Refused e) {
                if (i == signing.size() - 1 || !e.isAboutTheRequest()) {
                    throw e;
                }
            }
        }
    }

    @Override
    public String likelyCause(Optional<Instant> kmsTime, Instant now) {
        return " to a signed request; "
                + kmsTime.filter(theirs -> SignedKmsResponse.isOutOfTime(theirs, now))
                        .map(theirs -> SignedKmsResponse.clocksDiffer(theirs, now))
                        .orElse("check the token, the transport keys and the KMS URI");
    }

    @Override
    public Optional<String> saveFailure() {
        return holder.saveFailure();
    }
}
