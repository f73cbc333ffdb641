package io.mcdata.cli.internal.findings;

import io.mcdata.cli.internal.procedure.Procedure;
import io.mcdata.cli.internal.procedure.Procedure.Kind;
import io.mcdata.cli.internal.procedure.XmlPart;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/** The rules for emergency indicators, and for how alerts and location requests are addressed. */
public final class ProcedureRules {
    private static final String INFO = "mcdata-info";

    private static final Set<Kind> ALERTS =
            EnumSet.of(Kind.ALERT, Kind.ALERT_CANCELLATION, Kind.AD_HOC_ALERT, Kind.AD_HOC_ALERT_CANCELLATION);
    private static final Set<Kind> LOCATION =
            EnumSet.of(Kind.LOCATION_CONFIGURATION, Kind.LOCATION_REQUEST, Kind.LOCATION_REPORT);

    private ProcedureRules() {}

    public static void check(SipRequest request, RequestParts parts, Procedure procedure, Findings findings) {
        conflicts(request, parts.info(), procedure, findings);
        if (ALERTS.contains(procedure.kind()) || LOCATION.contains(procedure.kind())) {
            SipRules.serviceHeaders(request, findings);
            SipRules.identities(parts, findings);
        }
        boolean readable = XmlPart.INFO
                .in(parts.content().bodies())
                .filter(XmlPart::isEncrypted)
                .isEmpty();
        if (ALERTS.contains(procedure.kind()) && readable) {
            alert(parts.info(), procedure, findings);
        }
        findings.addIf(
                procedure.kind() == Kind.LOCATION_REQUEST
                        && procedure.forServer()
                        && parts.content().targets().isEmpty(),
                Rule.TARGET,
                "resource-lists",
                "a client's location request must list the users");
    }

    /** A server refuses such a combination with warning 150. */
    private static void conflicts(SipRequest request, McDataInfo info, Procedure procedure, Findings findings) {
        Optional<Boolean> emergency = info.indicator(Indicator.EMERGENCY);
        boolean peril = info.indicator(Indicator.IMMINENT_PERIL).orElse(false);
        boolean alert = info.indicator(Indicator.ALERT).orElse(false);
        findings.addIf(
                emergency.orElse(false) && peril,
                Rule.INDICATOR_CONFLICT,
                INFO,
                "emergency-ind and imminentperil-ind are both true");
        findings.addIf(
                request.method().equals("INVITE") && alert && !emergency.orElse(!peril),
                Rule.INDICATOR_CONFLICT,
                INFO,
                "in an INVITE, alert-ind can be true only with emergency-ind true");
        findings.addIf(
                procedure.kind() == Kind.ALERT
                        && procedure.forServer()
                        && info.originatedBy().isPresent(),
                Rule.INDICATOR_CONFLICT,
                INFO,
                "originated-by belongs to a cancellation, but alert-ind is true");
    }

    private static void alert(McDataInfo info, Procedure procedure, Findings findings) {
        if (procedure.forServer()) {
            findings.addIf(
                    info.requestUri().isEmpty() && procedure.kind() != Kind.AD_HOC_ALERT,
                    Rule.TARGET,
                    INFO,
                    "an alert must name its group in mcdata-request-uri");
            findings.addIf(info.clientId().isEmpty(), Rule.CLIENT_ID_MISSING, INFO, "an alert needs mcdata-client-id");
        } else {
            // The server also ends an ad hoc alert by itself, for a user who no longer meets the criteria.
            findings.addIf(
                    info.callingUserId().isEmpty() && procedure.kind() != Kind.AD_HOC_ALERT_CANCELLATION,
                    Rule.SENDER_MISSING,
                    INFO,
                    "the server does not name the alert's user in mcdata-calling-user-id");
            findings.addIf(
                    info.callingGroupId().isEmpty(),
                    Rule.ALERT_WITHOUT_GROUP,
                    INFO,
                    "the server does not name the alert's group in mcdata-calling-group-id");
        }
    }

    /** Every element whose name ends in -ind or -ind-rcvd is an xs:boolean. */
    static void indicatorValues(XmlElement element, String place, Findings findings) {
        findings.addIf(
                element.name().matches(".*-ind(-rcvd)?")
                        && !XmlPart.isEncrypted(element)
                        && !element.value().matches("true|false|1|0"),
                Rule.INDICATOR_VALUE,
                place,
                element.name() + " must be true, false, 1 or 0");
        element.children().forEach(child -> indicatorValues(child, place, findings));
    }

    static void regroup(XmlElement root, String place, Findings findings) {
        findings.addIf(
                root.find("regroup-action")
                        .filter(action -> action.value().matches("create|remove"))
                        .isEmpty(),
                Rule.REGROUP_CONTENT,
                place,
                "regroup-action must be create or remove");
        findings.addIf(
                root.find("mcdata-regroup-uri")
                        .map(XmlElement::value)
                        .orElse("")
                        .isEmpty(),
                Rule.REGROUP_CONTENT,
                place,
                "mcdata-regroup-uri must name the temporary group");
    }
}
