package io.mcdata.testkit.internal.access;

import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.mime.Body;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.MessageKey;
import io.mcdata.security.PayloadProtector;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.testkit.Lab;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Opens signalling under the sender's CSK and protects it under the recipient's, since a CSK serves one hop. */
public final class SignallingKeys {
    private final List<SharedKey> keys;
    private final Scheduler clock;

    private final AuthorisationFunction authorisation;

    public SignallingKeys(List<SharedKey> keys, AuthorisationFunction authorisation, Scheduler clock) {
        this.authorisation = authorisation;
        this.keys = keys.stream().filter(SharedKey::isCsk).toList();
        this.clock = clock;
    }

    /** The pre-shared CSKs for any user, followed by those for that user. */
    private List<MessageKey> sharedWith(McDataId user) {
        return Stream.concat(
                        keys.stream().filter(each -> each.party() == null),
                        keys.stream()
                                .filter(each -> each.party() != null
                                        && McDataId.of(each.party()).equals(user)))
                .flatMap(each -> each.messageKey().stream())
                .toList();
    }

    /** Every CSK that opens the user's requests. */
    public List<MessageKey> acceptedFrom(McDataId user) {
        List<MessageKey> all = new ArrayList<>();
        authorisation.sessions(user).forEach(session -> all.addAll(session.accepted));
        List<MessageKey> shared = new ArrayList<>(sharedWith(user));
        Collections.reverse(shared);
        all.addAll(shared);
        return all;
    }

    /** Returns the clear signalling. Signalling that is clear already is returned as it is. */
    public McDataMessage open(McDataMessage signalling, McDataId sender) throws Refusal {
        try {
            Optional<String> id = PayloadProtector.keyIdOf(signalling);
            if (id.isEmpty()) {
                return signalling;
            }
            // Warning 141 makes a client whose CSK the lab lacks authorise again.
            MessageKey csk = acceptedFrom(sender).stream()
                    .filter(key -> key.id().equals(id.get()))
                    .findFirst()
                    .orElseThrow(() -> Refusal.of(404, "141 the lab holds no CSK " + id.get() + " for this user"));
            return protector()
                    .open(signalling, sender.toString(), KeyLookup.of(csk))
                    .message();
        } catch (ProtectionException e) {
            throw Refusal.of(403, e.getMessage());
        }
    }

    /** Returns a copy of the parts for each CSK in use on that flow. */
    public List<List<Body>> sealFor(McDataId recipient, Flow flow, List<Body> parts) {
        return inUseFor(recipient, flow).stream()
                .map(csk -> protect(parts, csk))
                .toList();
    }

    /** Returns the parts with their signalling under that CSK, or unchanged without a CSK. */
    public List<Body> protect(List<Body> parts, Optional<MessageKey> csk) {
        return parts.stream().map(part -> seal(part, csk)).toList();
    }

    /**
     * Returns the CSK of each client on that flow, which is empty for a client without a CSK. Behind a SIP core, all of
     * the user's clients count. The list has at least one entry.
     */
    public List<Optional<MessageKey>> inUseFor(McDataId recipient, Flow flow) {
        Collection<AuthorisationFunction.Session> all = authorisation.sessions(recipient);
        List<AuthorisationFunction.Session> here =
                all.stream().filter(session -> session.flow.equals(flow)).toList();
        Optional<MessageKey> shared = sharedWith(recipient).stream().reduce((first, last) -> last);
        List<Optional<MessageKey>> keysInUse = (here.isEmpty() ? all : here)
                .stream()
                        .map(session -> Optional.ofNullable(session.csk).or(() -> shared))
                        .distinct()
                        .toList();
        return keysInUse.isEmpty() ? List.of(shared) : keysInUse;
    }

    private Body seal(Body part, Optional<MessageKey> csk) {
        if (csk.isEmpty() || !part.mediaType().equals(Body.SIGNALLING)) {
            return part;
        }
        try {
            McDataMessage clear = McDataMessage.decode(part.content().toByteArray());
            return Body.of(
                    Body.SIGNALLING, protector().protect(clear, csk.get()).encode());
        } catch (MalformedMessageException | ProtectionException e) {
            throw new IllegalStateException("the lab cannot protect signalling that it has accepted", e);
        }
    }

    private PayloadProtector protector() {
        return PayloadProtector.builder(Lab.PSI)
                .clock(Clock.fixed(clock.now(), ZoneOffset.UTC))
                .build();
    }
}
