package io.mcdata.mime;

import java.util.List;

/**
 * The SIP header values that mark a request as MCData short data or file distribution (TS 24.282 Annex C). Immutable.
 *
 * <p>Servers match these values as text. Give them to your SIP stack in a way that keeps their spelling.
 */
public final class ServiceHeaders {
    /** The P-Preferred-Service of a PUBLISH or SUBSCRIBE, which belongs to neither service alone. */
    public static final String MCDATA_SERVICE = "urn:urn-7:3gpp-service.ims.icsi.mcdata";

    private static final ServiceHeaders SDS = new ServiceHeaders(".sds");
    private static final ServiceHeaders FD = new ServiceHeaders(".fd");
    private static final ServiceHeaders BASE = new ServiceHeaders("");

    private final String icsi;
    private final String featureTag;
    private final List<String> acceptContact;

    private ServiceHeaders(String suffix) {
        icsi = MCDATA_SERVICE + suffix;
        featureTag = ";+g.3gpp.mcdata" + suffix;
        acceptContact = List.of("*" + featureTag + ";require;explicit", "*" + icsiRef(icsi) + ";require;explicit");
    }

    /** The values for the short data service and its notifications. */
    public static ServiceHeaders forSds() {
        return SDS;
    }

    /** The values for file distribution and its notifications. */
    public static ServiceHeaders forFd() {
        return FD;
    }

    /**
     * The values for what belongs to neither service: alerts, location and notices about groups. A client's alert or
     * location request has only the second Accept-Contact value, and its location report only the first.
     */
    public static ServiceHeaders forMcData() {
        return BASE;
    }

    /**
     * What follows the address in the Contact of a REGISTER for both services (7.2.1), from the first semicolon. It has
     * the plain MCData tag too, without which a SIP core that applies RFC 3841 would not deliver an emergency alert.
     */
    public static String registerContactParameters() {
        return BASE.featureTag
                + SDS.featureTag
                + FD.featureTag
                + icsiRef(MCDATA_SERVICE + "," + SDS.icsi + "," + FD.icsi);
    }

    /** The values of the two Accept-Contact headers of a MESSAGE or INVITE. */
    public List<String> acceptContact() {
        return acceptContact;
    }

    /** The value of P-Preferred-Service in a client's request, and of P-Asserted-Service in a server's. */
    public String preferredService() {
        return icsi;
    }

    /** What follows the address in the Contact of an INVITE and of its 200 (9.2.3.2.3), from the first semicolon. */
    public String contactParameters() {
        return featureTag + icsiRef(icsi);
    }

    private static String icsiRef(String list) {
        return ";+g.3gpp.icsi-ref=\"" + list.replace(":", "%3A") + '"';
    }

    @Override
    public String toString() {
        return "ServiceHeaders[" + icsi + "]";
    }
}
