package io.mcdata.testkit.internal.access;

import io.mcdata.codec.McDataMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.internal.net.Flow;
import java.security.SecureRandom;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Signalling is protected hop by hop: the lab opens it under the sender's CSK, and seals it under the recipient's. */
public final class SignallingKeys {
    private final List<SharedKey> keys;
    private final Scheduler clock;
    private final SecureRandom random = new SecureRandom();

    private final AuthorisationFunction authorisation;

    public SignallingKeys(List<SharedKey> keys, AuthorisationFunction authorisation, Scheduler clock) {
        this.authorisation = authorisation;
        this.keys = keys.stream()
                .filter(each -> each.key().id().purpose() == KeyId.Purpose.CSK)
                .toList();
        this.clock = clock;
    }

    /** Those for any user, then the user's own. */
    private List<Dppk> of(McDataId user) {
        return Stream.concat(
                        keys.stream().filter(each -> each.party() == null),
                        keys.stream()
                                .filter(each -> each.party() != null
                                        && McDataId.of(each.party()).equals(user)))
                .map(SharedKey::key)
                .toList();
    }

    public McDataMessage open(McDataMessage signalling, McDataId sender) throws Refusal {
        try {
            List<ProtectedPayload> envelopes = Carriage.envelopes(signalling);
            if (envelopes.isEmpty()) {
                return signalling;
            }
            KeyId id = envelopes.get(0).keyId();
            Stream<Dppk> uploaded = authorisation.sessions(sender).stream()
                    .flatMap(session ->
                            Stream.concat(Stream.ofNullable(session.csk()), Stream.ofNullable(session.earlierCsk())));
            // Whoever's CSK we lack has to authorise again.
            Dppk csk = Stream.concat(of(sender).stream(), uploaded)
                    .filter(key -> key.id().equals(id))
                    .reduce((first, last) -> last)
                    .orElseThrow(() -> Refusal.of(404, "141 the lab holds no " + id + " for this user"));
            return Carriage.open(signalling, envelopes, csk);
        } catch (SecurityFault e) {
            throw Refusal.of(403, e.getMessage());
        }
    }

    /** The parts as each client on that flow needs them. Behind a SIP core, that is all of the user's clients. */
    public List<List<Body>> sealFor(McDataId recipient, Flow flow, List<Body> parts) {
        Collection<AuthorisationFunction.Session> all = authorisation.sessions(recipient);
        List<AuthorisationFunction.Session> here =
                all.stream().filter(session -> session.flow().equals(flow)).toList();
        Optional<Dppk> shared = of(recipient).stream().reduce((first, last) -> last);
        List<Optional<Dppk>> keysInUse = (here.isEmpty() ? all : here)
                .stream()
                        .map(session -> Optional.ofNullable(session.csk()).or(() -> shared))
                        .distinct()
                        .toList();
        return (keysInUse.isEmpty() ? List.of(shared) : keysInUse)
                .stream()
                        .map(csk -> parts.stream().map(part -> seal(part, csk)).toList())
                        .toList();
    }

    private Body seal(Body part, Optional<Dppk> csk) {
        if (csk.isEmpty() || !part.mediaType().equals(Body.SIGNALLING)) {
            return part;
        }
        byte[] clear = part.content().toByteArray();
        return Body.of(
                Body.SIGNALLING,
                ProtectedPayload.seal(
                                clear[0] | ProtectedPayload.PROTECTED,
                                clock.now(),
                                csk.get(),
                                clear,
                                ProtectedPayload.Framing.USUAL,
                                random)
                        .encode());
    }
}
