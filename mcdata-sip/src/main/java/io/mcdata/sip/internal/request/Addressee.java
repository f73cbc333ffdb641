package io.mcdata.sip.internal.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whom a request is for, judged by the recipient's MCData ID in its mcdata-request-uri element. */
enum Addressee {
    /** The ID is ours in some spelling, or has a scheme such as tel: that cannot be compared with ours. */
    OUR_USER,
    /** No MCData ID was set, the request is addressed to our SIP identity, and the ID could be our user's. */
    POSSIBLY_OUR_USER,
    ANOTHER_USER;

    private static final Pattern SIP_URI = Pattern.compile("sips?:([^@;]++)[^@]*+@(\\[[^]]*+]|[^:;?]++).*");

    /** The user and host of a SIP URI, without the letter case, escapes, port and parameters that servers change. */
    private record Name(String user, String host) {
        static Optional<Name> of(String uri) {
            Matcher parts = SIP_URI.matcher(uri.toLowerCase(Locale.ROOT));
            return parts.matches()
                    ? Optional.of(new Name(unescaped(parts.group(1)), parts.group(2)))
                    : Optional.empty();
        }

        private static String unescaped(String user) {
            try {
                return URLDecoder.decode(user.replace("+", "%2B"), UTF_8).toLowerCase(Locale.ROOT);
            } catch (IllegalArgumentException strayPercentSign) {
                return user;
            }
        }

        /** Operators give MCData IDs a domain of their own, or add a word, as in bob.mcdata for bob. */
        boolean couldBelongTo(Name sipIdentity) {
            return !host.equals(sipIdentity.host)
                    || Stream.of(".", "-", "_")
                            .anyMatch(joint -> user.startsWith(sipIdentity.user + joint)
                                    || user.endsWith(joint + sipIdentity.user));
        }
    }

    /**
     * Judges the ID that a request names.
     *
     * @param ownId our MCData ID, which is the SIP identity unless the application has set another
     */
    static Addressee of(McDataId named, SipRequest request, McDataId ownId, McDataId sipIdentity) {
        Name recipient = Name.of(named.toString()).orElse(null);
        Name id = Name.of(ownId.toString()).orElse(null);
        Name user = Name.of(sipIdentity.toString()).orElse(id);
        if (recipient == null || id == null || recipient.equals(id) || recipient.equals(user)) {
            return OUR_USER;
        }
        // A registrar replaces the Request-URI with our Contact, so only its user part tells anything.
        boolean toOurSipIdentity = Stream.of(
                        request.uri(), HeaderSyntax.uri(request.header("To").orElse("")))
                .anyMatch(uri ->
                        Name.of(uri).map(name -> name.user.equals(id.user)).orElse(true));
        return ownId.equals(sipIdentity) && toOurSipIdentity && recipient.couldBelongTo(id)
                ? POSSIBLY_OUR_USER
                : ANOTHER_USER;
    }
}
