package io.mcdata.sip.internal.request;

import io.mcdata.codec.MessageType;
import io.mcdata.core.Dialect;
import io.mcdata.mime.ServiceHeaders;
import io.mcdata.sip.internal.wire.Header;
import java.util.List;

/** The MCData services, with their request types, and their {@link ServiceHeaders} in the form that we send. */
public enum McDataService {
    SDS("sds"),
    FD("fd"),
    /** Alerts, location and notices about groups, which belong to neither service and have no request type. */
    BASE("");

    public static final String ICSI = ServiceHeaders.MCDATA_SERVICE;

    /** The request type of short data for an ad hoc group in a SIP MESSAGE. */
    public static final String AD_HOC_MESSAGE = "ad-hoc-group-sds";

    /** The request type of an INVITE for an ad hoc group's short data, standalone or in a session (24.2.2.1.1). */
    public static final String AD_HOC_INVITE = "adhoc-group-sds-session";

    private final String suffix;

    McDataService(String suffix) {
        this.suffix = suffix;
    }

    private ServiceHeaders headers() {
        return switch (this) {
            case SDS -> ServiceHeaders.forSds();
            case FD -> ServiceHeaders.forFd();
            case BASE -> ServiceHeaders.forMcData();
        };
    }

    public static McDataService of(MessageType type) {
        return type.name().startsWith("FD_") ? FD : SDS;
    }

    /** The parameters of the Contact in a REGISTER (7.2.1). */
    public static String registered(Dialect dialect) {
        return (dialect.has(Dialect.Switch.MCPTT_TAG) ? ";+g.3gpp.mcptt" : "")
                + ServiceHeaders.registerContactParameters();
    }

    public String icsi() {
        return headers().preferredService();
    }

    /** The parameters of the Contact in an INVITE and its 200 (9.2.3.2.3). */
    public String contactParameters() {
        return headers().contactParameters();
    }

    public List<Header> acceptContact() {
        return headers().acceptContact().stream()
                .map(value -> new Header("Accept-Contact", value))
                .toList();
    }

    /** The request-type of mcdata-info, such as {@code group-sds}. */
    public String requestType(boolean group) {
        return (group ? "group-" : "one-to-one-") + suffix;
    }
}
