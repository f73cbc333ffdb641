package io.mcdata.testkit.internal.emergency;

import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency.Level;
import io.mcdata.core.internal.emergency.GroupStateTable;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.access.Registrar;
import io.mcdata.testkit.internal.config.AlertPolicy;
import io.mcdata.testkit.internal.config.LabSettings;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.MessageFunction;
import io.mcdata.testkit.internal.function.PresenceFunction;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Keeps each group's emergency alerts and emergency state, and tells the members (TS 24.282 16.2.3, 6.3.7). */
public final class AlertFunction implements MessageFunction {
    private static final int MAX_ALERTS = 10_000;

    /** A larger location part is left out of its alert, which bounds the memory of the standing alerts. */
    private static final int MAX_LOCATION_SIZE = 8 << 10;

    private record Key(McDataId group, McDataId user) {}

    private record Notice(McDataInfo info, List<Body> location) {}

    private record State(Level level, McDataId user) {}

    private final LabSettings settings;
    private final AlertPolicy policy;
    private final Registrar registrar;
    private final PresenceFunction presence;
    private final Downlink downlink;
    private final Map<Key, Notice> alerts = new LinkedHashMap<>();
    private final Map<McDataId, State> states = new HashMap<>();

    /** The members of each ad hoc group whose alert stands. */
    private final Map<McDataId, Set<McDataId>> adHocGroups = new HashMap<>();

    public AlertFunction(LabSettings settings, Registrar registrar, PresenceFunction presence, Downlink downlink) {
        this.settings = settings;
        this.registrar = registrar;
        this.presence = presence;
        this.downlink = downlink;
        policy = settings.policy().alerts();
        if (!settings.faults().contains(LabFault.NO_ALERT_REPEATS)) {
            presence.onAffiliation(this::repeat);
        }
    }

    @Override
    public boolean takes(RequestParts parts) {
        return !parts.isMcData()
                && Stream.of(Indicator.ALERT, Indicator.AD_HOC_ALERT)
                        .anyMatch(indicator -> parts.info().indicator(indicator).isPresent());
    }

    @Override
    public void receive(Incoming incoming, McDataId sender, RequestParts parts) throws Refusal {
        McDataInfo info = parts.info();
        boolean adHoc = info.indicator(Indicator.AD_HOC_ALERT).isPresent();
        Indicator indicator = adHoc ? Indicator.AD_HOC_ALERT : Indicator.ALERT;
        boolean raise = info.indicator(indicator).orElseThrow();
        Optional<McDataId> named = parts.id(McDataInfo::requestUri);
        if (settings.requireRegistration() && registrar.bindings(sender).isEmpty()) {
            throw Refusal.of(404, 141);
        } else if (info.clientId().isEmpty()) {
            throw Refusal.of(403, 199);
        } else if (raise ? !mayRaise(sender, named) : !mayCancel(sender, parts)) {
            throw new Refusal(SipResponse.of(403)
                    .with(McDataInfo.builder()
                            .indicator(indicator, !raise)
                            .build()
                            .toBody()));
        } else if (raise && alerts.size() >= MAX_ALERTS) {
            throw new Refusal(SipResponse.of(503).with("Retry-After", "5"));
        }
        McDataId group =
                adHoc && raise && named.isEmpty() ? newAdHocGroup(sender, info) : checkedGroup(named, sender, adHoc);
        // The members come first, because the answer and the receipt are less urgent.
        update(group, sender, indicator, raise, parts, Set.of());
        McDataInfo.Builder answer = McDataInfo.builder().callingGroupId(group.toString());
        incoming.respond(
                adHoc && raise ? SipResponse.of(200).with(answer.build().toBody()) : SipResponse.of(200));
        if (raise && !adHoc) {
            presence.affiliateImplicitly(sender, info.clientId().get(), group);
        }
        answer.indicator(indicator, raise)
                .clientId(info.clientId().get())
                .indicator(adHoc ? Indicator.AD_HOC_ALERT_RECEIVED : Indicator.ALERT_RECEIVED, true);
        downlink.deliver(sender, answer.build(), List.of(), incoming.flow(), response -> {});
    }

    private boolean mayRaise(McDataId sender, Optional<McDataId> group) {
        return !policy.forbidden().contains(sender)
                && group.filter(policy.forbidden()::contains).isEmpty();
    }

    private boolean mayCancel(McDataId sender, RequestParts parts) {
        return parts.id(McDataInfo::originatedBy).orElse(sender).equals(sender)
                || policy.cancellers().isEmpty()
                || policy.cancellers().contains(sender);
    }

    private McDataId checkedGroup(Optional<McDataId> named, McDataId sender, boolean adHoc) throws Refusal {
        Set<McDataId> members = named.map((adHoc ? adHocGroups : settings.groups())::get)
                .orElseThrow(() -> Refusal.of(404, adHoc ? 247 : 163));
        if (!members.isEmpty() && !members.contains(sender)) {
            throw Refusal.of(403, 120);
        }
        return named.orElseThrow();
    }

    /** Makes a group of the users who meet any of the criteria {@code affiliated:GROUP} and {@code member:GROUP}. */
    private McDataId newAdHocGroup(McDataId sender, McDataInfo info) throws Refusal {
        Set<McDataId> users = new HashSet<>(Set.of(sender));
        for (String criterion : info.participantsCriteria().orElse("").split(",", -1)) {
            String[] words = criterion.strip().split(":", 2);
            McDataId group = Optional.of(words)
                    .filter(two ->
                            two.length == 2 && List.of("affiliated", "member").contains(two[0]))
                    .flatMap(two -> PeerIds.read(two[1]))
                    .filter(settings.groups()::containsKey)
                    .orElseThrow(() -> Refusal.of(403, 240));
            members(group)
                    .filter(user -> words[0].equals("member") || presence.isAffiliated(user, group))
                    .forEach(users::add);
        }
        McDataId made = McDataId.of("sip:adhoc-" + HeaderSyntax.token() + "@example.org");
        adHocGroups.put(made, users);
        return made;
    }

    private Stream<McDataId> members(McDataId group) {
        Set<McDataId> members = settings.groups().getOrDefault(group, Set.of());
        return List.copyOf(members.isEmpty() ? registrar.everyone() : members).stream();
    }

    private void update(
            McDataId group,
            McDataId sender,
            Indicator indicator,
            boolean raise,
            RequestParts parts,
            Set<McDataId> told) {
        Optional<McDataId> other = parts.id(McDataInfo::originatedBy).filter(user -> !raise && !user.equals(sender));
        Notice notice = new Notice(
                from(sender, group)
                        .indicator(indicator, raise)
                        .originatedBy(other.map(McDataId::toString).orElse(null))
                        .build(),
                LocationInfo.find(parts.content()).stream()
                        .filter(part -> raise && part.content().length() <= MAX_LOCATION_SIZE)
                        .toList());
        // The other devices of a user who ends another user's alert are showing that alert, so they are told too.
        recipients(group)
                .filter(user -> !told.contains(user) && (other.isPresent() || !user.equals(sender)))
                .forEach(user -> send(user, notice));
        if (raise) {
            alerts.put(new Key(group, sender), notice);
        } else if (alerts.remove(new Key(group, other.orElse(sender))) != null
                && alerts.keySet().stream().noneMatch(key -> key.group.equals(group))) {
            adHocGroups.remove(group);
        }
    }

    private Stream<McDataId> recipients(McDataId group) {
        Set<McDataId> adHoc = adHocGroups.get(group);
        return (adHoc == null ? members(group).filter(user -> presence.isAffiliated(user, group)) : adHoc.stream())
                .filter(downlink::mayReach);
    }

    public Level level(McDataId group) {
        State state = states.get(group);
        return state == null ? Level.NORMAL : state.level;
    }

    /** Takes the indicators of an accepted INVITE, and tells the affiliated members outside the session. */
    public void indicated(McDataId group, McDataId sender, RequestParts parts, Set<McDataId> inSession) {
        if (!settings.groups().containsKey(group)) {
            return;
        }
        McDataInfo info = parts.info();
        Optional<Boolean> emergency = info.indicator(Indicator.EMERGENCY);
        Optional<Boolean> peril = info.indicator(Indicator.IMMINENT_PERIL);
        Optional<Boolean> alert = info.indicator(Indicator.ALERT);
        McDataId originator = parts.id(McDataInfo::originatedBy).orElse(sender);
        if (alert.orElse(false)) {
            if (mayRaise(sender, Optional.of(group)) && alerts.size() < MAX_ALERTS) {
                update(group, sender, Indicator.ALERT, true, parts, inSession);
            }
        } else if (alert.isPresent()
                && !emergency.orElse(true)
                && mayCancel(sender, parts)
                && alerts.containsKey(new Key(group, originator))) {
            update(group, sender, Indicator.ALERT, false, parts, inSession);
        }
        Level before = level(group);
        Level after = GroupStateTable.next(before, emergency, peril);
        if (after != before || emergency.orElse(false)) {
            states.put(group, new State(after, sender));
            McDataInfo.Builder change = from(sender, group);
            if (before != Level.NORMAL && after.compareTo(before) < 0) {
                change.indicator(indicator(before), false);
            }
            if (after != Level.NORMAL) {
                change.indicator(indicator(after), true);
            }
            recipients(group)
                    .filter(user -> !inSession.contains(user) && !user.equals(sender))
                    .forEach(user -> send(user, new Notice(change.build(), List.of())));
        }
    }

    private static Indicator indicator(Level level) {
        return level == Level.EMERGENCY ? Indicator.EMERGENCY : Indicator.IMMINENT_PERIL;
    }

    /** Repeats the other users' alerts and the states of these groups to a user who has affiliated (16.2.3.3). */
    private void repeat(McDataId user, Set<McDataId> groups) {
        alerts.forEach((key, notice) -> {
            if (groups.contains(key.group) && !key.user.equals(user)) {
                send(user, notice);
            }
        });
        states.forEach((group, state) -> {
            if (groups.contains(group) && state.level != Level.NORMAL) {
                send(
                        user,
                        new Notice(
                                from(state.user, group)
                                        .indicator(indicator(state.level), true)
                                        .build(),
                                List.of()));
            }
        });
    }

    private static McDataInfo.Builder from(McDataId user, McDataId group) {
        return McDataInfo.builder().callingUserId(user.toString()).callingGroupId(group.toString());
    }

    private void send(McDataId user, Notice notice) {
        downlink.deliver(user, notice.info, notice.location, null, response -> {});
    }
}
