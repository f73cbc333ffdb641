package io.mcdata.testkit.internal.function;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.Pidf;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.EntityTags;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Handles group affiliation (8.3) and functional aliases (22.2.2): takes what each client publishes, and notifies the
 * outcome.
 */
public final class PresenceFunction {
    private static final int MAX_ITEMS = 1_024;
    private static final long MAX_SECONDS = 0xFFFF_FFFFL;

    private record Topic(McDataId user, Pidf.Kind kind) {}

    private record Watcher(Call dialog, Flow flow) {}

    private final LabSettings settings;
    private final Registrar registrar;
    private final Downlink downlink;
    private final EntityTags tags;

    /** By client ID, then by group or alias: the status. */
    private final Map<Topic, Map<String, Map<McDataId, String>>> states = new BoundedMap<>(20_000);

    private final Map<Topic, Map<String, Watcher>> watchers = new BoundedMap<>(20_000);
    private final Map<McDataId, McDataId> holders = new BoundedMap<>(20_000);

    private final List<BiConsumer<McDataId, Set<McDataId>>> affiliationListeners = new ArrayList<>();

    public PresenceFunction(LabSettings settings, Registrar registrar, Downlink downlink, EntityTags tags) {
        this.settings = settings;
        this.registrar = registrar;
        this.downlink = downlink;
        this.tags = tags;
    }

    /** Adds a listener that gets a user and the groups to which one of the user's clients has just affiliated. */
    public void onAffiliation(BiConsumer<McDataId, Set<McDataId>> listener) {
        affiliationListeners.add(listener);
    }

    /** A user who has published nothing counts as affiliated, unless the lab is strict. */
    public boolean isAffiliated(McDataId user, McDataId group) {
        Topic topic = new Topic(user, Pidf.Kind.AFFILIATION);
        return has(topic, group, "affiliated")
                || (!settings.policy().requireAffiliation() && clients(topic).isEmpty());
    }

    /** Affiliates a member who is not affiliated, as an emergency alert does (16.2.2.1), and notifies the client. */
    public void affiliateImplicitly(McDataId user, String clientId, McDataId group) {
        if (!isAffiliated(user, group)) {
            Topic topic = new Topic(user, Pidf.Kind.AFFILIATION);
            states.computeIfAbsent(topic, unused -> new BoundedMap<>(16))
                    .computeIfAbsent(clientId, unused -> new LinkedHashMap<>())
                    .put(group, "affiliated");
            notifyAll(topic, null);
            affiliationListeners.forEach(listener -> listener.accept(user, Set.of(group)));
        }
    }

    Optional<McDataId> holder(McDataId alias) {
        return Optional.ofNullable(holders.get(alias))
                .filter(user -> has(new Topic(user, Pidf.Kind.FUNCTIONAL_ALIAS), alias, "activated")
                        && !registrar.bindings(user).isEmpty());
    }

    private boolean has(Topic topic, McDataId id, String status) {
        return clients(topic).values().stream().anyMatch(items -> status.equals(items.get(id)));
    }

    private Map<String, Map<McDataId, String>> clients(Topic topic) {
        return states.getOrDefault(topic, Map.of());
    }

    public void subscribe(Incoming incoming, McDataId user, RequestParts parts) throws Refusal {
        SipRequest request = incoming.request();
        boolean aliases = parts.info()
                .requestType()
                .filter("functional-alias-status-determination"::equals)
                .isPresent();
        Topic topic = new Topic(user, aliases ? Pidf.Kind.FUNCTIONAL_ALIAS : Pidf.Kind.AFFILIATION);
        Map<String, Watcher> dialogs = watchers.computeIfAbsent(topic, unused -> new BoundedMap<>(16));
        String callId = request.header("Call-ID").orElse("");
        SipResponse response = SipResponse.of(200)
                .with("Contact", "<" + Lab.PSI + ">")
                .with(
                        "Expires",
                        request.header("Expires")
                                .flatMap(HeaderSyntax::seconds)
                                .orElse(MAX_SECONDS)
                                .toString());
        String to = request.header("To").orElse("");
        if (HeaderSyntax.parameter(to, "tag").isEmpty()) {
            String tag = HeaderSyntax.token();
            dialogs.put(callId, new Watcher(Call.answering(request, tag), incoming.flow()));
            response = response.with("To", to + ";tag=" + tag);
            for (String route : request.values("Record-Route")) {
                response = response.with("Record-Route", route);
            }
        }
        Watcher watcher = Optional.ofNullable(dialogs.get(callId)).orElseThrow(() -> new Refusal(SipResponse.of(481)));
        incoming.respond(response);
        if (EntityTags.removes(request)) {
            dialogs.remove(callId);
        }
        notify(topic, watcher, null, !EntityTags.removes(request));
    }

    public void publish(Incoming incoming, McDataId user, List<Body> bodies) throws Refusal, MalformedBodyException {
        SipRequest request = incoming.request();
        Optional<Body> part = bodies.stream()
                .filter(body -> body.mediaType().equals(Body.PIDF))
                .findFirst();
        Pidf wishes = Pidf.parse(part.orElseThrow(() -> Refusal.of(403, 199)));
        if (!EntityTags.removes(request)
                && !request.header("Expires").equals(Optional.of(Long.toString(MAX_SECONDS)))) {
            throw new Refusal(SipResponse.of(423).with("Min-Expires", Long.toString(MAX_SECONDS)));
        }
        if (wishes.clientIds().size() != 1 || wishes.items().size() > MAX_ITEMS) {
            throw Refusal.of(400, "the document must have one tuple, with at most " + MAX_ITEMS + " items");
        }
        tags.check(request, user);
        incoming.respond(tags.accept(request, user));
        Topic topic = new Topic(user, wishes.kind());
        Map<McDataId, String> granted = new LinkedHashMap<>();
        for (Pidf.Item item : EntityTags.removes(request) ? List.<Pidf.Item>of() : wishes.items()) {
            PeerIds.read(item.uri())
                    .ifPresent(
                            id -> decide(topic, id, wishes.isTakeOver()).ifPresent(status -> granted.put(id, status)));
        }
        Map<String, Map<McDataId, String>> clients = states.computeIfAbsent(topic, unused -> new BoundedMap<>(16));
        Set<McDataId> added = new HashSet<>(granted.keySet());
        // A publication without an entity tag starts afresh, as after the client has lost its connection.
        if (request.header("SIP-If-Match").isPresent()) {
            added.removeAll(
                    clients.getOrDefault(wishes.clientIds().get(0), Map.of()).keySet());
        }
        clients.put(wishes.clientIds().get(0), granted);
        // A client that signs off counts as having published nothing, which differs from publishing an empty list.
        if (EntityTags.removes(request)
                && watchers.getOrDefault(topic, Map.of()).isEmpty()) {
            clients.remove(wishes.clientIds().get(0));
        }
        notifyAll(topic, wishes.correlator().orElse(null));
        if (topic.kind == Pidf.Kind.AFFILIATION) {
            affiliationListeners.forEach(listener -> listener.accept(user, added));
        }
    }

    private Optional<String> decide(Topic topic, McDataId id, boolean takeOver) {
        boolean group = topic.kind == Pidf.Kind.AFFILIATION;
        Set<McDataId> allowed =
                group ? settings.groups().get(id) : settings.policy().aliases().getOrDefault(id, Set.of());
        if (allowed == null || !(allowed.isEmpty() || allowed.contains(topic.user))) {
            return Optional.empty();
        }
        if (group) {
            return Optional.of("affiliated").filter(any -> !settings.faults().contains(LabFault.IGNORE_AFFILIATION));
        }
        Optional<McDataId> other = holder(id).filter(user -> !user.equals(topic.user));
        if (other.isPresent() && !takeOver) {
            return Optional.of("take-over-possible");
        }
        other.map(user -> new Topic(user, topic.kind)).ifPresent(loser -> {
            clients(loser).values().forEach(items -> items.remove(id));
            notifyAll(loser, null);
        });
        holders.put(id, topic.user);
        return Optional.of("activated");
    }

    private void notifyAll(Topic topic, @Nullable String correlator) {
        List.copyOf(watchers.getOrDefault(topic, Map.of()).values())
                .forEach(watcher -> notify(topic, watcher, correlator, true));
    }

    private void notify(Topic topic, Watcher watcher, @Nullable String correlator, boolean active) {
        List<Pidf.Item> items = new ArrayList<>();
        clients(topic)
                .forEach((client, granted) ->
                        granted.forEach((id, status) -> items.add(Pidf.Item.of(client, id.toString(), status, null))));
        Body body = Pidf.of(
                        topic.kind,
                        topic.user.toString(),
                        List.copyOf(clients(topic).keySet()),
                        items,
                        correlator,
                        false)
                .toBody();
        watcher.dialog
                .inDialog("NOTIFY")
                .ifPresent(request -> downlink.request(
                        watcher.dialog.next(request.with("Event", "presence")
                                .with("Contact", "<" + Lab.PSI + ">")
                                .with(
                                        "Subscription-State",
                                        active ? "active;expires=" + MAX_SECONDS : "terminated;reason=timeout")
                                .with(body)),
                        watcher.flow,
                        answer -> {
                            if (!answer.isSuccess()) {
                                Optional.ofNullable(watchers.get(topic))
                                        .ifPresent(dialogs -> dialogs.values().remove(watcher));
                            }
                        }));
    }

    /** Forgets a user's state without notifying the client, as a server may when a token runs out. */
    public void forget(McDataId user) {
        for (Pidf.Kind kind : Pidf.Kind.values()) {
            states.remove(new Topic(user, kind));
            watchers.remove(new Topic(user, kind));
        }
    }
}
