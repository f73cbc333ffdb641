package io.mcdata.sip.internal.xcap;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The paths of documents below an XCAP root (TS 24.484 clause 10, TS 24.481 7.2 and 7.7). */
public final class XcapPaths {
    public static final String SERVICE_CONFIGURATION =
            "org.3gpp.mcdata.service-config/global/mcdata-service-config.xml";

    /** The name under which OpenMCX serves the service configuration. */
    public static final String SHORT_SERVICE_CONFIGURATION = "org.3gpp.mcdata.service-config/global/service-config.xml";

    private static final Pattern GROUP_KEYS = Pattern.compile("org\\.3gpp\\.MCPTT-GKTP/global/byGroupID/(.+?)/~~/");

    private XcapPaths() {}

    public static String userProfile(McDataId user, int index) {
        return "org.3gpp.mcdata.user-profile/users/" + segment(user.toString()) + "/mcdata-user-profile-" + index
                + ".xml";
    }

    public static String ueConfiguration(McDataId user, String ueId) {
        return "org.3gpp.mcdata.ue-config/users/" + segment(user.toString()) + "/" + segment(ueId);
    }

    public static String group(McDataId group) {
        return "org.openmobilealliance.groups/global/byGroupID/" + segment(group.toString());
    }

    public static String groupKeys(McDataId group) {
        return "org.3gpp.MCPTT-GKTP/global/byGroupID/" + segment(group.toString())
                + "/~~/group/list-service/mgktp:GKTPs?xmlns(mgktp=urn:3gpp:ns:mcpttGKTP:1.0)";
    }

    /** The group whose keys a selector names, or empty if the selector is about something else. */
    public static Optional<McDataId> groupOfKeys(String selector) {
        Matcher path = GROUP_KEYS.matcher(decoded(selector));
        return path.find() ? PeerIds.read(path.group(1)) : Optional.empty();
    }

    /** Undoes percent-encoding and drops a leading slash, so that paths can be compared however they were written. */
    public static String decoded(String path) {
        String relative = path.replaceFirst("^/+", "");
        try {
            return URLDecoder.decode(relative.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            return relative;
        }
    }

    private static String segment(String text) {
        return URLEncoder.encode(text, UTF_8)
                .replace("+", "%20")
                .replace("%3A", ":")
                .replace("%40", "@");
    }
}
