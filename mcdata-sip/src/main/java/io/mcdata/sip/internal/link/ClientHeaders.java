package io.mcdata.sip.internal.link;

import io.mcdata.core.SipHeader;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Adds the headers that the application has set on the client to a request. */
public final class ClientHeaders {
    /** The client writes these lists too, and the application's values join the client's. */
    private static final Set<String> SHARED_LISTS = Set.of("accept", "accept-contact", "allow", "supported", "require");

    private ClientHeaders() {}

    /** Adds the client's headers, except for a header that the application has already set on this message. */
    public static SipRequest addTo(SipRequest request, List<SipHeader> headers) {
        if (headers.isEmpty()) {
            return request;
        }
        return request.with(headers.stream()
                .filter(header -> SHARED_LISTS.contains(header.name().toLowerCase(Locale.ROOT))
                        ? !request.lines(header.name()).contains(header.value())
                        : request.header(header.name()).isEmpty())
                .map(header -> new Header(header.name(), header.value()))
                .toList());
    }
}
