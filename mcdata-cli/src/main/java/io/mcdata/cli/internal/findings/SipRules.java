package io.mcdata.cli.internal.findings;

import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Notification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.csk.CskDownload;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The rules for an MCData request's headers, and for who it says that it is from and for. */
public final class SipRules {
    private static final Pattern NO_PLUS = Pattern.compile(";\\s*+g\\.3gpp\\.");
    private static final Pattern BAD_ICSI = Pattern.compile("icsi-ref=\"?[^\";]*?(?::|%3a)");
    private static final int MAX_PARTS = 8;
    private static final int MAX_BODY = 65_536;

    private SipRules() {}

    /**
     * Whether a client sent the request to the server. The body decides, since a SIP core changes the headers: a
     * request from the server names the sender or the recipient.
     */
    public static boolean isForServer(RequestParts parts) {
        return !parts.content().targets().isEmpty()
                || (parts.id(McDataInfo::callingUserId).isEmpty()
                        && parts.id(McDataInfo::callingGroupId).isEmpty()
                        && (parts.requestType().startsWith("group-")
                                || (parts.requestType().matches("ad-?hoc-group-.*")
                                        && parts.info().clientId().isPresent())
                                || (!parts.requestType().isEmpty()
                                        && parts.id(McDataInfo::requestUri).isEmpty())));
    }

    /** The rules that hold for any SIP message. */
    public static void headers(SipMessage message, Findings findings) {
        for (String name : List.of("Accept-Contact", "Contact")) {
            for (String line : message.lines(name)) {
                findings.addIf(
                        line.contains("mcdata") && NO_PLUS.matcher(line).find(),
                        Rule.FEATURE_TAG_SYNTAX,
                        name,
                        "a feature tag lacks its +");
                findings.addIf(
                        line.contains("mcdata") && BAD_ICSI.matcher(line).find(),
                        Rule.ICSI_ENCODING,
                        name,
                        "each colon of the ICSI must be written %3A");
            }
        }
        findings.addIf(
                message.values("Warning").stream().anyMatch(value -> value.matches("\\d{3}\\s++\".*")),
                Rule.WARNING_SYNTAX,
                "Warning",
                "it lacks the host between the code and the text");
        findings.addIf(
                message instanceof SipRequest && message.values("Require").contains("outbound"),
                Rule.REQUIRE_OUTBOUND,
                "Require",
                "some cores answer 420; Supported is enough");
    }

    public static void request(SipRequest request, RequestParts parts, List<McDataMessage> found, Findings findings) {
        boolean initial = request.method().equals("MESSAGE")
                || (request.method().equals("INVITE") && request.tag("To").isEmpty());
        if (!initial || (!parts.isMcData() && parts.requestType().isEmpty()) || isCskDownload(parts)) {
            return;
        }
        serviceHeaders(request, findings);
        parts.content()
                .bodies(Body.SDP)
                .forEach(sdp -> MimeRules.sdp(sdp.content().toUtf8(), parts.requestType(), findings));
        identities(parts, findings);
        if (parts.requestType().startsWith("msf-disc") || parts.requestType().equals("notify")) {
            return;
        }
        boolean notifies = parts.content().bodies(Body.SIGNALLING).stream()
                .anyMatch(part -> List.of(5, 6).contains(type(part)));
        content(request, parts, found, notifies, findings);
        if (isForServer(parts)) {
            uplink(request, parts, isMarked(request), notifies, findings);
        } else if (parts.content().bodies(Body.SIGNALLING).size() <= 1
                && found.stream().noneMatch(FdHttpTermination.class::isInstance)) {
            findings.addIf(
                    parts.id(McDataInfo::callingUserId).isEmpty(),
                    Rule.SENDER_MISSING,
                    "mcdata-info",
                    "the server does not name the sender in mcdata-calling-user-id");
        }
        findings.addIf(
                notifies
                        && parts.group().isPresent()
                        && found.stream()
                                .anyMatch(each -> each instanceof Notification one
                                        && one.sender().isEmpty()),
                Rule.NOTIFICATION_WITHOUT_SENDER,
                "mcdata-signalling",
                "without the Sender IE a server cannot aggregate it");
    }

    /** A CSK download has a key and no message, and names no user (TS 24.282 7.2.5). */
    private static boolean isCskDownload(RequestParts parts) {
        return parts.content().bodies(Body.SIGNALLING).isEmpty()
                && parts.content().bodies(Body.MIKEY).stream().anyMatch(part -> CskDownload.isOne(part.content()));
    }

    private static boolean isMarked(SipRequest request) {
        return request.lines("Accept-Contact").stream().anyMatch(line -> line.contains("mcdata"));
    }

    static void serviceHeaders(SipRequest request, Findings findings) {
        findings.addIf(
                !isMarked(request)
                        || request.header("P-Preferred-Service")
                                .or(() -> request.header("P-Asserted-Service"))
                                .isEmpty(),
                Rule.SERVICE_HEADERS_MISSING,
                "the headers",
                "it needs Accept-Contact with the MCData tags, and P-Preferred-Service or P-Asserted-Service");
    }

    /** Returns a binary part's message type, without the bits that mark protection. */
    private static int type(Body part) {
        return part.content().length() == 0 ? 0 : part.content().toByteArray()[0] & 0x3F;
    }

    static void identities(RequestParts parts, Findings findings) {
        Map<String, String> ids = new LinkedHashMap<>();
        parts.content().targets().forEach(target -> ids.put(target, "resource-lists"));
        parts.info().requestUri().ifPresent(id -> ids.put(id, "mcdata-request-uri"));
        parts.info().callingUserId().ifPresent(id -> ids.put(id, "mcdata-calling-user-id"));
        parts.info().callingGroupId().ifPresent(id -> ids.put(id, "mcdata-calling-group-id"));
        ids.forEach((id, place) -> {
            findings.addIf(!id.contains(":"), Rule.NOT_A_URI, place, "'" + id + "' has no scheme");
            findings.addIf(
                    id.regionMatches(true, 0, "tel:", 0, 4),
                    Rule.TEL_IDENTITY,
                    place,
                    "other products expect a sip: URI, not " + id);
        });
    }

    private static void content(
            SipRequest request, RequestParts parts, List<McDataMessage> found, boolean notifies, Findings findings) {
        if (request.method().equals("MESSAGE")) {
            findings.addIf(
                    parts.content().bodies(Body.SIGNALLING).isEmpty()
                            && parts.content().bodies(Body.MIKEY).isEmpty(),
                    Rule.PART_MISSING,
                    "the body",
                    "there is no mcdata-signalling part");
            findings.addIf(
                    parts.content().bodies(Body.PAYLOAD).isEmpty()
                            && found.stream()
                                    .anyMatch(each -> each instanceof SdsSignallingPayload sds
                                            && sds.userLocation().isEmpty()),
                    Rule.PART_MISSING,
                    "the body",
                    "short data has no mcdata-payload part");
        }
        for (Body part : notifies ? List.<Body>of() : parts.content().bodies(Body.SIGNALLING)) {
            String service = type(part) == 1 ? "-sds" : type(part) == 2 ? "-fd" : "";
            findings.addIf(
                    !parts.requestType().contains(service),
                    Rule.REQUEST_TYPE,
                    "mcdata-info",
                    "the signalling calls for a request-type with '" + service + "', not '" + parts.requestType()
                            + "'");
        }
    }

    private static void uplink(
            SipRequest request, RequestParts parts, boolean marked, boolean notifies, Findings findings) {
        boolean toGroup = parts.requestType().startsWith("group-");
        Optional<McDataId> target = toGroup
                ? parts.group()
                : parts.content().targets().stream().findFirst().flatMap(PeerIds::read);
        boolean direct = target.isPresent() && target.equals(PeerIds.read(request.uri()));
        if (!marked
                && request.header("P-Preferred-Service").isEmpty()
                && !(toGroup && direct)
                && (toGroup
                        || target.equals(
                                request.header("To").map(HeaderSyntax::uri).flatMap(PeerIds::read)))) {
            findings.add(
                    Rule.RELAYED_UNCHANGED,
                    "mcdata-info",
                    "a recipient gets the body as its sender wrote it, with no calling user or group");
            return;
        }
        findings.addIf(
                direct,
                Rule.REQUEST_URI_NOT_PSI,
                "the Request-URI",
                "it must be the participating function's PSI, not the target");
        findings.addIf(
                toGroup
                        ? target.isEmpty()
                        : parts.content().targets().size() != 1
                                && !parts.requestType().contains("hoc"),
                Rule.TARGET,
                toGroup ? "mcdata-info" : "resource-lists",
                "it must name exactly one target");
        findings.addIf(
                toGroup && parts.info().clientId().isEmpty(),
                Rule.CLIENT_ID_MISSING,
                "mcdata-info",
                "a request to a group needs mcdata-client-id");
        findings.addIf(
                request.header("From").map(HeaderSyntax::uri).orElse("").contains(";"),
                Rule.FROM_PARAMETERS,
                "From",
                "some servers compare it as text with the asserted identity");
        Body body = request.body().orElseThrow();
        findings.addIf(
                notifies && !body.content().toUtf8().contains(Body.MCDATA_INFO),
                Rule.NOTIFICATION_WITHOUT_INFO,
                "the body",
                "some servers refuse or drop a notification without mcdata-info");
        findings.addIf(
                body.content().length() > MAX_BODY
                        || parts.content().bodies(Body.SIGNALLING).size()
                                        + parts.content().bodies(Body.PAYLOAD).size()
                                        + 2
                                > MAX_PARTS,
                Rule.LARGE_BODY,
                "the body",
                "some servers take at most 8 parts and 64 KiB");
    }
}
