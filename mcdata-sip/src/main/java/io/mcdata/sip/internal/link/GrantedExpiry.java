package io.mcdata.sip.internal.link;

import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds how long a registrar has granted, however it writes our Contact (RFC 3261 10.2.4). */
public final class GrantedExpiry {
    private GrantedExpiry() {}

    /**
     * Returns the seconds granted to the Contact with our URI, or else with our instance ID. If no Contact is surely
     * ours, the shortest time in the answer counts, because refreshing early costs nothing.
     */
    public static Optional<Long> of(SipResponse grant, String contactUri, String instanceUrn) {
        Optional<Long> header = grant.header("Expires").flatMap(HeaderSyntax::seconds);
        Predicate<String> hasOurInstance = contact -> HeaderSyntax.parameter(contact, "+sip.instance")
                .filter(("<" + instanceUrn + ">")::equalsIgnoreCase)
                .isPresent();
        return shortest(grant, contact -> SipUris.areEquivalent(HeaderSyntax.uri(contact), contactUri), header)
                .or(() -> shortest(grant, hasOurInstance, header))
                .or(() -> Stream.concat(shortest(grant, contact -> true, header).stream(), header.stream())
                        .filter(seconds -> seconds > 0)
                        .min(Long::compare))
                .or(() -> header);
    }

    private static Optional<Long> shortest(SipResponse grant, Predicate<String> wanted, Optional<Long> header) {
        return grant.values("Contact").stream()
                .filter(wanted)
                .flatMap(contact ->
                        HeaderSyntax.parameter(contact, "expires")
                                .flatMap(HeaderSyntax::seconds)
                                .or(() -> header)
                                .stream())
                .filter(seconds -> seconds > 0)
                .min(Long::compare);
    }
}
