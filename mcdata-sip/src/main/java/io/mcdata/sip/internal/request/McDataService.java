package io.mcdata.sip.internal.request;

import io.mcdata.codec.MessageType;
import io.mcdata.core.Dialect;
import io.mcdata.sip.internal.wire.Header;
import java.util.List;

/** The identifiers and headers that mark a request as MCData (TS 24.282 Annex C). */
public enum McDataService {
    SDS("sds"),
    FD("fd");

    public static final String ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcdata";

    private final String suffix;

    McDataService(String suffix) {
        this.suffix = suffix;
    }

    public static McDataService of(MessageType type) {
        return type.name().startsWith("FD_") ? FD : SDS;
    }

    /** What a Contact adds in REGISTER (7.2.1). */
    public static String registered(Dialect dialect) {
        return (dialect.has(Dialect.Switch.MCPTT_TAG) ? ";+g.3gpp.mcptt" : "") + ";" + SDS.tag() + ";" + FD.tag() + ";"
                + icsiRef(ICSI + "," + SDS.icsi() + "," + FD.icsi());
    }

    public String icsi() {
        return ICSI + "." + suffix;
    }

    public String tag() {
        return "+g.3gpp.mcdata." + suffix;
    }

    /** What a Contact adds in an INVITE and its 200 (9.2.3.2.3). */
    public String contactParameters() {
        return ";" + tag() + ";" + icsiRef(icsi());
    }

    /** Servers match these as text, so the spelling matters. */
    public List<Header> acceptContact() {
        return List.of(
                new Header("Accept-Contact", "*;" + tag() + ";require;explicit"),
                new Header("Accept-Contact", "*;" + icsiRef(icsi()) + ";require;explicit"));
    }

    /** Such as {@code group-sds}. */
    public String requestType(boolean group) {
        return (group ? "group-" : "one-to-one-") + suffix;
    }

    private static String icsiRef(String list) {
        return "+g.3gpp.icsi-ref=\"" + list.replace(":", "%3A") + '"';
    }
}
