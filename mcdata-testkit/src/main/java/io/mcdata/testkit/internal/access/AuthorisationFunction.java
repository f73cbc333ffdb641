package io.mcdata.testkit.internal.access;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.security.KeyExchange;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.internal.config.LabSettings;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Authorises clients (TS 24.282 7.3) by PUBLISH or in a REGISTER, and opens the CSK that may come with the token. */
public final class AuthorisationFunction {
    /** One authorised client. */
    static final class Session {
        /** How many CSKs of one client open its requests. */
        private static final int MAX_CSKS = 3;

        final Flow flow;

        /** The CSKs that open the client's requests, the newest first. */
        final Deque<MessageKey> accepted = new ArrayDeque<>();

        /** The CSK under which the lab sends. */
        @Nullable
        MessageKey csk;

        Session(Flow flow) {
            this.flow = flow;
        }

        void accept(MessageKey key) {
            accepted.addFirst(key);
            if (accepted.size() > MAX_CSKS) {
                accepted.removeLast();
            }
        }
    }

    private record Upload(McDataId user, Octets part, MessageKey csk) {}

    private final LabSettings settings;
    private final Scheduler clock;
    private final EntityTags tags;
    private final Map<McDataId, Map<String, Session>> sessions = new BoundedMap<>(10_000);
    private KeyExchange.Builder exchange = KeyExchange.builder(Lab.PSI, KeyMaterial.NONE);
    private @Nullable Upload lastUpload;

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

    /** Whether the user is authorised, or needs no authorisation. */
    public boolean allows(McDataId user) {
        return !settings.policy().requireAuthorisation() || !sessions(user).isEmpty();
    }

    public void require(McDataId user) throws Refusal {
        if (!allows(user)) {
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
        Session session = new Session(flow);
        session.csk = uploadedCsk(user, parts.content().bodies(Body.MIKEY), psi).orElse(null);
        Map<String, Session> clients = sessions.computeIfAbsent(user, unused -> new BoundedMap<>(16));
        Optional.ofNullable(clients.remove(client.get()))
                .map(earlier -> earlier.csk)
                .ifPresent(session::accept);
        Optional.ofNullable(session.csk).ifPresent(session::accept);
        clients.put(client.get(), session);
    }

    /** Opens the CSK that comes with an authorising request. The XML of that request is protected under this key. */
    public Optional<MessageKey> uploadedCsk(McDataId user, List<Body> parts, String psi) throws Refusal {
        Optional<Body> part = parts.stream()
                .filter(each -> each.mediaType().equals(Body.MIKEY))
                .findFirst();
        if (part.isEmpty()) {
            return Optional.empty();
        }
        Upload upload = lastUpload;
        if (upload == null
                || !upload.user.equals(user)
                || !upload.part.equals(part.get().content())) {
            upload = new Upload(user, part.get().content(), openCsk(part.get(), user, psi));
            lastUpload = upload;
        }
        return Optional.of(upload.csk);
    }

    private MessageKey openCsk(Body part, McDataId user, String psi) throws Refusal {
        try {
            MessageKey key = unwrap(part.content().toByteArray(), user, psi);
            if (key.purpose() != Purpose.CSK) {
                throw Refusal.of(488, "136 this is not the user's CSK");
            }
            // A CSK lasts for as long as the client's session, whatever the lab's clock says.
            return key.withValidity(Instant.MIN, Instant.MAX);
        } catch (ProtectionException | IllegalArgumentException e) {
            throw Refusal.of(488, "136 " + e.getMessage());
        }
    }

    /** Fetching the lab's keys costs a pairing, so they are kept until an I_MESSAGE needs other keys. */
    private MessageKey unwrap(byte[] iMessage, McDataId user, String psi) throws ProtectionException {
        Clock now = Clock.fixed(clock.now(), ZoneOffset.UTC);
        try {
            return exchange.clock(now).build().unwrap(iMessage, user.toString());
        } catch (ProtectionException e) {
            if (e.reason() != Reason.NO_KEY) {
                throw e;
            }
            exchange = KeyExchange.builder(
                    psi, KeyMaterial.ofIssued(settings.ownKeys().apply(psi)));
            return exchange.clock(now).build().unwrap(iMessage, user.toString());
        }
    }

    /** Drops the CSKs of the user's clients, which stay authorised. */
    public void loseCsks(McDataId user) {
        for (Session session : sessions(user)) {
            session.csk = null;
            session.accepted.clear();
        }
    }

    public void forget(McDataId user) {
        sessions.remove(user);
    }
}
