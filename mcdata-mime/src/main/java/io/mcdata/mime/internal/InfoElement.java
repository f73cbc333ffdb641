package io.mcdata.mime.internal;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The elements of mcdata-info whose form and place we know, in the order of the schema (TS 24.282 Annex D.1). */
public enum InfoElement {
    ACCESS_TOKEN("mcdata-access-token", "mcdataString"),
    REQUEST_TYPE("request-type", ""),
    REQUEST_URI("mcdata-request-uri", "mcdataURI"),
    CALLING_USER_ID("mcdata-calling-user-id", "mcdataURI"),
    CALLED_PARTY_ID("mcdata-called-party-id", "mcdataURI"),
    CALLING_GROUP_ID("mcdata-calling-group-id", "mcdataURI"),
    ALERT("alert-ind", "mcdataBoolean"),
    ORIGINATED_BY("originated-by", "mcdataURI"),
    CLIENT_ID("mcdata-client-id", "mcdataString"),
    CONTROLLER_PSI("mcdata-controller-psi", "mcdataURI"),
    // The rest are inside anyExt.
    EMERGENCY("emergency-ind", ""),
    IMMINENT_PERIL("imminentperil-ind", ""),
    ALERT_RECEIVED("alert-ind-rcvd", ""),
    EMERGENCY_RECEIVED("emergency-ind-rcvd", ""),
    ORGANISATION("mc-org", ""),
    FUNCTIONAL_ALIAS("functional-alias-URI", "mcdataURI"),
    CALLED_FUNCTIONAL_ALIAS("called-functional-alias-URI", "mcdataURI"),
    CALL_TO_FUNCTIONAL_ALIAS("call-to-functional-alias-ind", ""),
    USER_REQUESTED_PRIORITY("user-requested-priority", ""),
    USED_PRIORITY("used-priority", ""),
    ALERT_AREA("emergency-alert-area-ind", ""),
    GROUP_AREA("group-geo-area-ind", ""),
    ASSOCIATED_GROUP_ID("associated-group-id", ""),
    PARTICIPANTS_CRITERIA("comn-participants-criteria", ""),
    AD_HOC_ALERT("adhoc-alert-ind", ""),
    AD_HOC_ALERT_RECEIVED("adhoc-alert-ind-rcvd", ""),
    AD_HOC_EMERGENCY("adhoc-emergency-ind", ""),
    AD_HOC_INFORMATION("adhoc-additional-information", "");

    private static final Map<String, InfoElement> BY_LOWER_CASE_NAME = Stream.of(values())
            .collect(Collectors.toUnmodifiableMap(each -> each.xmlName.toLowerCase(Locale.ROOT), each -> each));

    final String xmlName;

    /** The name of the child that holds the value, or the empty string if the element holds the value itself. */
    final String wrapper;

    InfoElement(String xmlName, String wrapper) {
        this.xmlName = xmlName;
        this.wrapper = wrapper;
    }

    static Optional<InfoElement> named(String name) {
        return Optional.ofNullable(BY_LOWER_CASE_NAME.get(name.toLowerCase(Locale.ROOT)));
    }

    boolean isInAnyExt() {
        return compareTo(EMERGENCY) >= 0;
    }
}
