package io.mcdata.testkit.internal.access;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.config.LabSettings;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Authorises clients (TS 24.282 7.3) by PUBLISH or in a REGISTER, and opens the CSK that may come with the token. */
public final class AuthorisationFunction {
    /** One authorised client. */
    record Session(Flow flow, @Nullable Dppk csk, @Nullable Dppk earlierCsk) {}

    private final LabSettings settings;
    private final Scheduler clock;
    private final EntityTags tags;
    private final Map<McDataId, Map<String, Session>> sessions = new BoundedMap<>(10_000);
    private KmsKeys labKeys = KmsKeys.NONE;

    public AuthorisationFunction(LabSettings settings, Scheduler clock, EntityTags tags) {
        this.settings = settings;
        this.clock = clock;
        this.tags = tags;
    }

    /**
     * Returns the user's authorised clients. A session ends when its flow closes, except behind a SIP core, where the
     * flow belongs to the core and says nothing about the client.
     */
    Collection<Session> sessions(McDataId user) {
        Map<String, Session> clients = sessions.getOrDefault(user, new HashMap<>());
        clients.values().removeIf(session -> settings.core() == null && !session.flow.isOpen());
        return clients.values();
    }

    public void require(McDataId user) throws Refusal {
        if (settings.policy().requireAuthorisation() && sessions(user).isEmpty()) {
            throw Refusal.of(404, 141);
        }
    }

    public SipResponse publish(SipRequest request, McDataId user, RequestParts parts, Flow flow) throws Refusal {
        tags.check(request, user);
        if (EntityTags.removes(request)) {
            sessions.getOrDefault(user, new HashMap<>())
                    .remove(parts.info().clientId().orElse(""));
        } else {
            authorise(user, parts, flow, request.uri());
        }
        return tags.accept(request, user);
    }

    public void authorise(McDataId user, RequestParts parts, Flow flow, String psi) throws Refusal {
        Optional<String> client = parts.info().clientId();
        if (client.isEmpty()
                || parts.info().accessToken().filter(settings.policy().tokens()).isEmpty()) {
            throw Refusal.of(403, 101);
        }
        List<Body> keys = parts.content().bodies(Body.MIKEY);
        Dppk csk = keys.isEmpty() ? null : openCsk(keys.get(0), user, psi);
        Map<String, Session> clients = sessions.computeIfAbsent(user, unused -> new BoundedMap<>(16));
        Session earlier = clients.remove(client.get());
        clients.put(client.get(), new Session(flow, csk, earlier == null ? null : earlier.csk));
    }

    private Dppk openCsk(Body part, McDataId user, String psi) throws Refusal {
        try {
            IMessage message = IMessage.parse(part.content().toByteArray());
            Instant now = clock.now();
            if (message.recipientAmong(labKeys, now).isEmpty()) {
                labKeys = settings.ownKeys().apply(psi);
            }
            KeySet keys = message.recipientAmong(labKeys, now)
                    .orElseThrow(() -> new SecurityFault("the lab has no keys for this CSK's recipient"));
            if (message.csbId().purpose() != KeyId.Purpose.CSK || !message.isFrom(user.toString(), keys.kms(), now)) {
                throw new SecurityFault("this is not the user's CSK");
            }
            return message.verify(keys.kms(), now).open(keys).key();
        } catch (SecurityFault e) {
            throw Refusal.of(488, "136 " + e.getMessage());
        }
    }

    public void forget(McDataId user) {
        sessions.remove(user);
    }
}
