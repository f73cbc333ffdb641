package io.mcdata.cli.internal.procedure;

import io.mcdata.cli.internal.procedure.Procedure.Kind;
import io.mcdata.codec.CommunicationRelease;
import io.mcdata.codec.ExtensionResponse;
import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Position;
import io.mcdata.codec.internal.xml.XmlElement;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Works out from a message's parts which procedure the message belongs to, and says so in one sentence. */
public final class ProcedureReader {
    private static final Pattern REASON_TEXT = Pattern.compile("(?i)text\\s*+=\\s*+\"([^\"]*+)\"");
    private static final int MAX_NAMED = 8;

    private final SipRequest request;
    private final RequestParts parts;
    private final McDataInfo info;
    private final Optional<XmlElement> location;
    private final Optional<Position> position;
    private final boolean forServer;

    private ProcedureReader(SipRequest request, RequestParts parts) {
        this.request = request;
        this.parts = parts;
        info = parts.info();
        location = XmlPart.LOCATION.in(parts.content().bodies());
        position = location.flatMap(LocationNumber::reported);
        // Only a server names the caller, and only a client lists targets or gives its client ID without a caller.
        forServer = info.callingUserId().isEmpty()
                && info.callingGroupId().isEmpty()
                && !isReceipt()
                && (!parts.content().targets().isEmpty()
                        || info.clientId().isPresent()
                        || request.header("P-Preferred-Service").isPresent());
    }

    /** The result is empty for plain short data, files, notifications and signing on. */
    public static Optional<Procedure> read(SipMessage message, RequestParts parts, List<McDataMessage> found) {
        if (message instanceof SipRequest request) {
            return new ProcedureReader(request, parts).read(found);
        }
        return message instanceof SipResponse response && response.status() >= 400
                ? refusal(parts.info()).map(words -> new Procedure(Kind.REFUSAL, words, false, Optional.empty()))
                : Optional.empty();
    }

    /** A refusal repeats the indicator with the value that stays in force (TS 24.282 16.2.3). */
    private static Optional<String> refusal(McDataInfo info) {
        return Stream.of(
                        info.indicator(Indicator.EMERGENCY).map(stands -> refused("emergency", stands)),
                        info.indicator(Indicator.IMMINENT_PERIL).map(stands -> refused("imminent peril", stands)),
                        info.indicator(Indicator.ALERT).map(stands -> refused("emergency alert", stands)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static String refused(String what, boolean stands) {
        return "the server refuses " + (stands ? "to end the " + what + ", which stands" : "the " + what);
    }

    private Optional<Procedure> read(List<McDataMessage> found) {
        for (McDataMessage message : found) {
            if (message instanceof FdHttpTermination termination) {
                return of(Kind.FILE_TERMINATION, fileTermination(termination) + reason());
            } else if (message instanceof CommunicationRelease release) {
                return of(Kind.RELEASE, release(release) + reason());
            }
        }
        if (request.method().equals("INFO")) {
            return partialGrant();
        } else if (request.method().equals("INVITE") || parts.isMcData()) {
            return communication();
        }
        return request.method().equals("MESSAGE")
                ? receipt()
                        .or(() -> alert(Indicator.AD_HOC_ALERT, Kind.AD_HOC_ALERT, Kind.AD_HOC_ALERT_CANCELLATION))
                        .or(() -> alert(Indicator.ALERT, Kind.ALERT, Kind.ALERT_CANCELLATION))
                        .or(() -> groupState().flatMap(words -> of(Kind.GROUP_STATE, words + ", says " + caller())))
                        .or(this::areaNotice)
                        .or(() -> location.flatMap(this::location))
                        .or(() -> XmlPart.REGROUP.in(parts.content().bodies()).flatMap(this::regroup))
                        .or(() -> XmlPart.AFFILIATION_COMMAND
                                .in(parts.content().bodies())
                                .flatMap(this::affiliationCommand))
                : Optional.empty();
    }

    private Optional<Procedure> of(Kind kind, String words) {
        return Optional.of(new Procedure(kind, words, forServer, position));
    }

    private boolean is(Indicator indicator) {
        return info.indicator(indicator).orElse(false);
    }

    private boolean isReceipt() {
        return Stream.of(Indicator.ALERT_RECEIVED, Indicator.EMERGENCY_RECEIVED, Indicator.AD_HOC_ALERT_RECEIVED)
                .anyMatch(indicator -> info.indicator(indicator).isPresent());
    }

    private String caller() {
        return info.callingUserId()
                .or(() ->
                        RequestParts.sipSender(request).filter(any -> forServer).map(McDataId::toString))
                .orElse("an unnamed user");
    }

    private String recipient() {
        return info.requestUri().orElse(request.uri());
    }

    private String group() {
        return (forServer ? info.requestUri() : info.callingGroupId())
                .or(() -> info.participantsCriteria().map(criteria -> "the ad hoc group '" + criteria + "'"))
                .orElse("an unnamed group");
    }

    private String place() {
        return position.map(at -> ", at " + at).orElse("");
    }

    private String reason() {
        return request.header("Reason").stream()
                .flatMap(value -> REASON_TEXT.matcher(value).results())
                .map(text -> ": " + text.group(1))
                .findFirst()
                .orElse("");
    }

    private static String listed(List<String> names) {
        return names.size() <= MAX_NAMED
                ? String.join(", ", names)
                : String.join(", ", names.subList(0, MAX_NAMED)) + " and " + (names.size() - MAX_NAMED) + " more";
    }

    private Optional<Procedure> receipt() {
        if (!isReceipt()) {
            return Optional.empty();
        }
        String what = info.indicator(Indicator.ALERT)
                .or(() -> info.indicator(Indicator.AD_HOC_ALERT))
                .map(raised -> raised ? "emergency alert" : "cancellation of an emergency alert")
                .orElse(is(Indicator.EMERGENCY_RECEIVED) ? "change of the emergency state" : "emergency alert");
        return of(Kind.RECEIPT, "the server confirms that it has " + recipient() + "'s " + what + " in " + group());
    }

    private Optional<Procedure> alert(Indicator indicator, Kind raising, Kind cancelling) {
        String name = raising == Kind.ALERT ? "emergency alert" : "ad hoc emergency alert";
        String state = groupState().map(words -> "; " + words).orElse("");
        return info.indicator(indicator)
                .flatMap(raised -> raised
                        ? of(raising, caller() + " raises an " + name + " in " + group() + place() + state)
                        : of(
                                cancelling,
                                caller() + " cancels "
                                        + info.originatedBy()
                                                .map(user -> "the " + name + " of " + user)
                                                .orElse("their own " + name)
                                        + " in " + group() + state));
    }

    private Optional<String> groupState() {
        List<String> states = new ArrayList<>();
        info.indicator(Indicator.EMERGENCY).ifPresent(on -> states.add((on ? "" : "no longer ") + "in emergency"));
        info.indicator(Indicator.IMMINENT_PERIL)
                .ifPresent(on -> states.add((on ? "" : "no longer ") + "in imminent peril"));
        boolean ofGroup = (forServer ? info.requestUri() : info.callingGroupId()).isPresent();
        String subject = ofGroup ? group() : "the communication";
        return states.isEmpty() ? Optional.empty() : Optional.of(subject + " is " + String.join(" and ", states));
    }

    private Optional<Procedure> areaNotice() {
        return info.indicator(Indicator.ALERT_AREA)
                .map(entered -> (entered ? " has entered" : " has left") + " an emergency alert area")
                .or(() -> info.indicator(Indicator.GROUP_AREA)
                        .map(entered -> (entered ? " has entered" : " has left") + " the area of "
                                + info.associatedGroupId().orElse("an unnamed group")))
                .flatMap(words -> of(Kind.AREA_NOTICE, recipient() + words));
    }

    private Optional<Procedure> communication() {
        List<String> targets = parts.content().targets();
        String target = forServer && !targets.isEmpty()
                ? listed(targets)
                : forServer || info.callingGroupId().isPresent() ? group() : recipient();
        if (is(Indicator.EMERGENCY) || is(Indicator.IMMINENT_PERIL)) {
            return of(
                    Kind.EMERGENCY_COMMUNICATION,
                    caller() + " has an " + (is(Indicator.EMERGENCY) ? "emergency" : "imminent peril")
                            + " communication with " + target
                            + (is(Indicator.ALERT) ? ", and raises an emergency alert" : "") + place());
        } else if (request.method().equals("INVITE") && request.tag("To").isPresent()) {
            return groupState().flatMap(words -> of(Kind.GROUP_STATE, words + ", says " + caller()));
        }
        return parts.requestType().matches("ad-?hoc-group-(sds|fd)(-session)?")
                ? of(
                        Kind.AD_HOC_COMMUNICATION,
                        caller() + " sends " + (parts.requestType().contains("-fd") ? "a file" : "short data")
                                + " to an ad hoc group: " + target)
                : Optional.empty();
    }

    /** The INFO that follows warning 149 (TS 24.282 6.2.8.1.13). */
    private Optional<Procedure> partialGrant() {
        return Stream.of(
                        info.indicator(Indicator.ALERT)
                                .map(on -> on ? "the emergency alert stands" : "the emergency alert is refused"),
                        info.indicator(Indicator.IMMINENT_PERIL)
                                .filter(on -> !on && is(Indicator.EMERGENCY))
                                .map(on -> "the group is already in emergency"))
                .flatMap(Optional::stream)
                .findFirst()
                .flatMap(words -> of(Kind.PARTIAL_GRANT, "the server grants the request in part: " + words));
    }

    private Optional<Procedure> location(XmlElement document) {
        List<String> targets = parts.content().targets();
        String asker = forServer ? caller() : "the server";
        String asked = targets.isEmpty() ? forServer ? "nobody" : recipient() : listed(targets);
        if (document.find("Configuration").isPresent()) {
            return of(Kind.LOCATION_CONFIGURATION, asker + " sets when " + asked + " reports a position");
        } else if (document.find("Request").isPresent()) {
            return of(Kind.LOCATION_REQUEST, asker + " asks for the position of " + asked);
        }
        return document.find("Report")
                .flatMap(report -> of(
                        Kind.LOCATION_REPORT,
                        value(report, "mcdata-reporting-uri").orElseGet(this::caller)
                                + position.map(at -> " reports the position " + at)
                                        .orElse(" reports no position that can be read")
                                + report.attribute("ReportID")
                                        .map(id -> ", in answer to request " + id)
                                        .orElse("")));
    }

    private static Optional<String> value(XmlElement parent, String name) {
        return parent.find(name)
                .filter(element -> !XmlPart.isEncrypted(element))
                .map(XmlElement::value)
                .filter(text -> !text.isEmpty());
    }

    private static List<String> values(XmlElement parent, String name) {
        return parent.findAll(name).stream().map(XmlElement::value).toList();
    }

    private Optional<Procedure> regroup(XmlElement document) {
        List<String> members = new ArrayList<>(values(document, "group"));
        members.addAll(values(document, "user"));
        String action = value(document, "regroup-action").orElse("");
        return of(
                Kind.REGROUP,
                "the temporary group " + value(document, "mcdata-regroup-uri").orElse("without a name")
                        + (action.equalsIgnoreCase("create")
                                ? " is created" + (members.isEmpty() ? "" : " from " + listed(members))
                                : action.equalsIgnoreCase("remove") ? " is removed" : " has an unknown action"));
    }

    private Optional<Procedure> affiliationCommand(XmlElement document) {
        List<String> orders = Stream.of("affiliate", "de-affiliate")
                .flatMap(verb -> document.findAll(verb).stream()
                        .limit(1)
                        .map(list ->
                                verb + (verb.equals("affiliate") ? " to " : " from ") + listed(values(list, "group"))))
                .toList();
        return of(
                Kind.AFFILIATION_COMMAND,
                caller() + " asks " + (forServer ? "a user" : recipient()) + " to "
                        + (orders.isEmpty() ? "change nothing" : String.join(", and to ", orders)));
    }

    private String fileTermination(FdHttpTermination message) {
        String file = "the file of message " + message.messageId();
        return switch (message.kind()) {
            case TERMINATION_REQUEST -> caller() + " withdraws " + file;
            case TERMINATION_RESPONSE ->
                "the server has "
                        + (message.releaseResponse().equals(Optional.of(FdHttpTermination.ReleaseResponse.SUCCESS))
                                ? "withdrawn "
                                : "not withdrawn ")
                        + file;
            case TRANSMISSION_STOPPED -> "the server has stopped " + file;
            case INTENT_TO_RELEASE -> file + " is about to be stopped";
            case EXTENSION_REQUEST -> caller() + " asks to keep " + file;
            case EXTENSION_RESPONSE -> "the request to keep " + file + " is " + decision(message.extensionResponse());
            default -> caller() + " stops " + file;
        };
    }

    private static String release(CommunicationRelease message) {
        return switch (message.kind()) {
            case INTENT_TO_RELEASE -> "the server is about to release the communication";
            case EXTENSION_REQUEST -> "the originator asks to extend the communication";
            case EXTENSION_RESPONSE -> "the request to extend is " + decision(message.extensionResponse());
            default -> "an authorised user releases the communication";
        };
    }

    private static String decision(Optional<ExtensionResponse> response) {
        return response.equals(Optional.of(ExtensionResponse.ACCEPTED)) ? "accepted" : "not accepted";
    }
}
