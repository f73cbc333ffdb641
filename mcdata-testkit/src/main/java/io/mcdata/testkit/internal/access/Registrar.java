package io.mcdata.testkit.internal.access;

import io.mcdata.core.McDataId;
import io.mcdata.core.Scheduler;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Records who is registered, and on which flows (RFC 3261 10.3). The lab sends only on those flows, never to a
 * Contact's address.
 */
public final class Registrar {
    private static final int MAX_USERS = 10_000;
    private static final int MAX_DEVICES = 16;
    private static final long MAX_SECONDS = 3_600;

    /** One device of a user. */
    public record Binding(String uri, Flow flow, Instant expiry) {}

    private final Scheduler clock;
    private final boolean thirdParty;
    private final Map<McDataId, Map<String, Binding>> users = new LinkedHashMap<>();

    /** Creates a registrar. With {@code thirdParty}, a binding outlives the SIP core's connection that reported it. */
    public Registrar(Scheduler clock, boolean thirdParty) {
        this.clock = clock;
        this.thirdParty = thirdParty;
    }

    public static McDataId user(SipRequest register) throws Refusal {
        return register.header("To")
                .map(HeaderSyntax::uri)
                .flatMap(PeerIds::read)
                .orElseThrow(() -> Refusal.of(400, "To is not a URI"));
    }

    public SipResponse register(SipRequest request, Flow flow) throws Refusal {
        McDataId user = user(request);
        if (!users.containsKey(user) && users.size() >= MAX_USERS && everyone().size() >= MAX_USERS) {
            throw Refusal.of(503, "the lab holds at most " + MAX_USERS + " users");
        }
        Map<String, Binding> devices = users.computeIfAbsent(user, unused -> new BoundedMap<>(MAX_DEVICES));
        for (String contact : request.values("Contact")) {
            String uri = HeaderSyntax.uri(contact);
            String device = HeaderSyntax.parameter(contact, "+sip.instance")
                    .map(instance -> instance.toLowerCase(Locale.ROOT))
                    .orElse(uri);
            long seconds = HeaderSyntax.parameter(contact, "expires")
                    .or(() -> request.header("Expires"))
                    .flatMap(HeaderSyntax::seconds)
                    .orElse(MAX_SECONDS);
            if (uri.equals("*")) {
                devices.clear();
            } else if (JainSyntax.sipUri(uri).isEmpty()) {
                throw Refusal.of(400, "Contact is not a SIP URI");
            } else {
                devices.values().removeIf(binding -> binding.uri.equals(uri));
                devices.put(device, new Binding(uri, flow, clock.now().plusSeconds(Math.min(seconds, MAX_SECONDS))));
            }
        }
        SipResponse response = SipResponse.of(200);
        for (Binding binding : bindings(user)) {
            long left = Duration.between(clock.now(), binding.expiry)
                    .plusMillis(999)
                    .toSeconds();
            response = response.with("Contact", "<" + binding.uri + ">;expires=" + left);
        }
        return response;
    }

    public List<Binding> bindings(McDataId user) {
        Map<String, Binding> devices = users.get(user);
        if (devices == null) {
            return List.of();
        }
        devices.values()
                .removeIf(binding -> !binding.expiry.isAfter(clock.now()) || !(thirdParty || binding.flow.isOpen()));
        if (devices.isEmpty()) {
            users.remove(user);
        }
        return List.copyOf(devices.values());
    }

    public List<McDataId> everyone() {
        return List.copyOf(users.keySet()).stream()
                .filter(user -> !bindings(user).isEmpty())
                .toList();
    }
}
