package io.mcdata.testkit.internal.access;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Map;
import java.util.Optional;

/** Issues and checks the entity tags of PUBLISH requests (RFC 3903 clause 6). */
public final class EntityTags {
    private final Map<String, McDataId> owners = new BoundedMap<>(100_000);

    public static boolean removes(SipRequest request) {
        return request.header("Expires").flatMap(HeaderSyntax::seconds).equals(Optional.of(0L));
    }

    public void check(SipRequest request, McDataId user) throws Refusal {
        Optional<String> tag = request.header("SIP-If-Match");
        if (tag.isPresent() && !owners.remove(tag.get(), user)) {
            throw new Refusal(SipResponse.of(412));
        }
    }

    public SipResponse accept(SipRequest request, McDataId user) {
        String tag = HeaderSyntax.token();
        owners.put(tag, user);
        return SipResponse.of(200)
                .with("SIP-ETag", tag)
                .with(
                        "Expires",
                        request.header("Expires")
                                .flatMap(HeaderSyntax::seconds)
                                .orElse(3_600L)
                                .toString());
    }

    public void forget(McDataId user) {
        owners.values().removeIf(user::equals);
    }
}
