package io.mcdata.sip.internal.attach;

import static io.mcdata.core.internal.util.Checks.check;

import io.mcdata.sip.internal.config.HostRegistration;
import io.mcdata.sip.internal.jain.JainSyntax;
import io.mcdata.sip.internal.link.SipUris;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads and checks what the host reports of a registration. No error quotes a URI, which may hold a password. */
final class HostReports {
    private static final int MAX_ROUTE_ENTRIES = 16;

    /** In a bare URI, the header's parameters cannot be told from the URI's. A report means the URI's. */
    private static final Pattern BARE_URI = Pattern.compile("(?i)sips?:[^<]*+");

    private HostReports() {}

    static HostRegistration registration(String contact, List<String> serviceRoute) {
        List<String> route = serviceRoute.stream()
                .flatMap(line -> HeaderSyntax.split(line, ',').stream())
                .map(entry -> "<" + uri(entry, "an entry of the service route") + ">")
                .toList();
        check(route.size() <= MAX_ROUTE_ENTRIES, "a service route has at most " + MAX_ROUTE_ENTRIES + " entries");
        return new HostRegistration(uri(contact, "the Contact"), route);
    }

    /** The form in which two spellings of one user's identity are equal. */
    static String key(String user) {
        JainSyntax.UriParts parts = JainSyntax.sipUri(uri(user, "the user")).orElseThrow();
        return key(parts.user(), parts.host());
    }

    /** Leaves out the scheme, the port, the parameters, escapes and the letter case, all of which servers change. */
    static String key(String userPart, String host) {
        return userKey(userPart) + "@" + host.toLowerCase(Locale.ROOT);
    }

    static String userKey(String userPart) {
        return SipUris.unescaped(userPart).toLowerCase(Locale.ROOT);
    }

    static String userPart(String checkedUri) {
        return JainSyntax.sipUri(checkedUri).orElseThrow().user();
    }

    private static String uri(String address, String what) {
        String text = address.strip();
        String uri = BARE_URI.matcher(text).matches() ? text : HeaderSyntax.uri(text);
        check(JainSyntax.sipUri(uri).isPresent(), what + " is not a SIP URI like sip:ann@example.org");
        return uri;
    }
}
