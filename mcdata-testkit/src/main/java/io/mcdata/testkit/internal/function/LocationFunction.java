package io.mcdata.testkit.internal.function;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.mime.internal.location.LocationInfo.Criteria;
import io.mcdata.mime.internal.location.LocationInfo.Report;
import io.mcdata.mime.internal.location.LocationInfo.Request;
import io.mcdata.mime.internal.location.Trigger;
import io.mcdata.sip.Locations;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.config.LocationPolicy;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.delivery.MessageFunction;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Passes location requests to their targets and the reports back (TS 24.282 clause 17), and configures the clients. A
 * triggered report goes to the users who have asked where its sender is.
 */
public final class LocationFunction implements MessageFunction {
    private static final int MAX_REMEMBERED = 10_000;
    private static final int MAX_FOLLOWERS = 16;

    /** A request that the lab has passed on under an ID of its own, since two askers may choose the same ID. */
    private record Question(McDataId asker, Flow askerFlow, String requestId, McDataId target) {}

    private final LocationPolicy policy;
    private final Downlink downlink;
    private final Map<String, Question> questions = new BoundedMap<>(MAX_REMEMBERED);
    private final Map<McDataId, Map<McDataId, Flow>> followers = new BoundedMap<>(MAX_REMEMBERED);

    public LocationFunction(LocationPolicy policy, Downlink downlink) {
        this.policy = policy;
        this.downlink = downlink;
    }

    @Override
    public boolean takes(RequestParts parts) {
        return LocationParts.isLocationMessage(parts);
    }

    @Override
    public void receive(Incoming incoming, McDataId sender, RequestParts parts) throws Refusal, MalformedBodyException {
        LocationInfo info =
                LocationInfo.parse(LocationInfo.find(parts.content()).orElseThrow());
        if (info instanceof Request request) {
            ask(incoming, sender, parts, request);
        } else if (info instanceof Report report) {
            incoming.respond(SipResponse.of(200));
            passOn(sender, report);
        } else {
            throw Refusal.of(403, 246);
        }
    }

    private void ask(Incoming incoming, McDataId asker, RequestParts parts, Request request) throws Refusal {
        if (policy.askers() != null && !policy.askers().contains(asker)) {
            throw Refusal.of(403, 245);
        }
        Set<McDataId> targets = new LinkedHashSet<>();
        for (String uri : parts.content().targets()) {
            targets.add(PeerIds.read(uri).orElseThrow(() -> Refusal.of(403, 244)));
        }
        if (targets.isEmpty() || targets.size() > Locations.MAX_USERS) {
            throw Refusal.of(403, 244);
        }
        incoming.respond(SipResponse.of(200));
        for (McDataId target : targets) {
            String id = UUID.randomUUID().toString();
            questions.put(id, new Question(asker, incoming.flow(), request.id(), target));
            followers
                    .computeIfAbsent(target, unused -> new BoundedMap<>(MAX_FOLLOWERS))
                    .put(asker, incoming.flow());
            send(target, null, new Request(id, request.refresh()));
        }
    }

    /** The question is kept after a report, because each of the user's devices answers. */
    private void passOn(McDataId sender, Report report) {
        Question question = questions.get(report.requestId());
        McDataId asker = question != null && question.target.equals(sender) ? question.asker : null;
        if (question != null && asker != null) {
            send(asker, question.askerFlow, from(sender, question.requestId, report));
        }
        if (report.requestId() == null || !report.triggerIds().isEmpty()) {
            followers.getOrDefault(sender, Map.of()).forEach((follower, flow) -> {
                if (!follower.equals(asker)) {
                    send(follower, flow, from(sender, null, report));
                }
            });
        }
    }

    /** The lab names the reporting user itself, so that nobody can report in another's name. */
    private static Report from(McDataId user, @Nullable String requestId, Report report) {
        return new Report(requestId, report.emergency(), List.of(), user.toString(), report.fix());
    }

    /** Sends the configuration to a user who has signed on, if the lab has been told to. */
    public void configure(McDataId user) {
        Duration period = policy.reportingPeriod();
        if (period != null) {
            Criteria criteria = new Criteria(
                    new LocationInfo.Requested(true, Duration.ofSeconds(1)),
                    List.of(new Trigger.Periodic("periodic", period)));
            send(user, null, new LocationInfo.Configuration(false, criteria, Criteria.NONE));
        }
    }

    private void send(McDataId user, @Nullable Flow also, LocationInfo info) {
        if (also != null || downlink.mayReach(user)) {
            downlink.deliver(user, McDataInfo.builder().build(), List.of(info.toBody()), also, answer -> {});
        }
    }
}
