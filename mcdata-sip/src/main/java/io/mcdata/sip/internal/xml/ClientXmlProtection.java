package io.mcdata.sip.internal.xml;

import io.mcdata.core.Dialect;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.csk.CskRing;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.McDataParts;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.config.XmlSettings;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one place where a client's XML is protected on its way out, and verified and opened on its way in. The
 * procedures on the other side of it handle only clear XML. Use it on the event loop, unless a method says otherwise.
 */
public final class ClientXmlProtection {
    private static final String NO_CSK =
            "XML protection is on, and the client has no usable CSK to protect with. It needs"
                    + " a pre-shared CSK, or else keys from a KMS and an access token so that it can upload a CSK";

    private static final String NO_CSK_UPLOAD =
            "XML protection is on, and the client has no usable CSK to protect with. The dialect switch"
                    + " CLEAR_SIGNALLING forbids uploading a CSK, so give a pre-shared CSK or turn that switch off";

    private record Unpacked(Body body, List<Body> parts) {}

    private final @Nullable XmlProtection given;
    private final boolean acceptsUnsigned;
    private final String noCskAdvice;
    private final EncryptedUris uris;
    private final MultipartCodec multipart;
    private final CskRing csks;
    private final BiConsumer<Problem.Kind, String> problems;
    private final SecureRandom random = new SecureRandom();
    private volatile XmlProtection documented = XmlProtection.NONE;
    private volatile @Nullable Unpacked lastChecked;

    public ClientXmlProtection(
            XmlSettings settings, Dialect dialect, CskRing csks, BiConsumer<Problem.Kind, String> problems) {
        this.csks = csks;
        this.problems = problems;
        given = settings.given();
        acceptsUnsigned = dialect.has(Dialect.Switch.ACCEPT_UNSIGNED_XML);
        noCskAdvice = dialect.has(Dialect.Switch.CLEAR_SIGNALLING) ? NO_CSK_UPLOAD : NO_CSK;
        uris = new EncryptedUris(dialect.has(Dialect.Switch.URL_SAFE_ENCRYPTED_URIS), settings.uriDomain());
        multipart = dialect.has(Dialect.Switch.BASE64_PARTS)
                ? MultipartCodec.create().withBase64Parts()
                : MultipartCodec.create();
    }

    /** Takes what the operator's documents say, which holds unless the application has chosen. Any thread may call. */
    public void followDocuments(XmlProtection protection) {
        documented = protection;
    }

    /** The protection of what is sent now. Any thread may call this. */
    public XmlProtection inForce() {
        return given == null ? documented : given;
    }

    /** Whether XML that arrives must be signed. Any thread may call this. */
    public boolean requiresSignatures() {
        return inForce().signs() && !acceptsUnsigned;
    }

    /** Packs clear parts as the dialect asks. Any thread may call this. */
    public Body pack(List<Body> parts) {
        return multipart.pack(parts);
    }

    /** Unpacks a body. A body that has just been checked here is not parsed again. Any thread may call this. */
    public List<Body> unpack(Body body) throws MalformedBodyException {
        Unpacked last = lastChecked;
        return last != null && last.body.equals(body) ? last.parts : multipart.unpack(body);
    }

    /** Protects a request, has the sender send it, and opens the response. What cannot be protected is not sent. */
    public void send(SipRequest request, BiConsumer<SipRequest, Consumer<Outcome>> sender, Consumer<Outcome> then) {
        SipRequest ready;
        try {
            ready = protectedBody(request).map(request::withBodyReplaced).orElse(request);
        } catch (ProtectionException e) {
            then.accept(new Outcome.Unsent(
                    e.reason() == ProtectionException.Reason.NO_KEY
                            ? SendResult.Obstacle.NO_KEY
                            : SendResult.Obstacle.NOT_ALLOWED,
                    e.getMessage()));
            return;
        }
        Optional<MessageKey> csk = csks.current();
        sender.accept(ready, outcome -> {
            if (SendResults.isCskRefused(SendResults.of(outcome))) {
                csk.ifPresent(csks::refused);
            }
            then.accept(
                    outcome instanceof Outcome.Answered answered
                                    && answered.response().sharedContent().length > 0
                            ? new Outcome.Answered(
                                    open(answered.response(), request.method()),
                                    answered.passwordUse(),
                                    answered.remark())
                            : outcome);
        });
    }

    /** A response that fails cannot be refused, so it keeps its status and loses its body. */
    private SipResponse open(SipResponse response, String method) {
        try {
            return clearBody(response).map(response::withBodyReplaced).orElse(response);
        } catch (XmlRefusal e) {
            report("the body of the " + response.status() + " response to " + method + " is dropped", e);
            return response.withBodyReplaced(null);
        }
    }

    /** Passes a request on with clear XML and with responses that will be protected, or refuses and reports it. */
    public void receive(Incoming incoming, Consumer<Incoming> next) {
        SipRequest clear;
        try {
            clear = clearBody(incoming.request())
                    .map(incoming.request()::withBodyReplaced)
                    .orElse(incoming.request());
        } catch (XmlRefusal e) {
            incoming.respond(e.response());
            report("a " + Printable.line(incoming.request().method()) + " request is refused", e);
            return;
        }
        next.accept(new Incoming(clear, incoming.flow(), response -> incoming.respond(protect(response))));
    }

    /**
     * Reports and returns the refusal for a message by MSRP whose XML fails. Such XML needs no signature, because the
     * client never reads it.
     */
    public Optional<SipResponse> refusalOfMsrpMessage(List<Body> parts) {
        try {
            ProtectedBodies.open(parts, csks.acceptedXmlKeys(), false);
            return Optional.empty();
        } catch (XmlRefusal e) {
            report("a message by MSRP is refused", e);
            return Optional.of(e.response());
        }
    }

    private SipResponse protect(SipResponse response) {
        try {
            return protectedBody(response).map(response::withBodyReplaced).orElse(response);
        } catch (ProtectionException e) {
            problems.accept(
                    Problem.Kind.SECURITY,
                    "the body of a " + response.status() + " response is not sent: " + e.getMessage());
            return response.isSuccess() ? SipResponse.of(500) : response.withBodyReplaced(null);
        }
    }

    /** Returns the protected body, or empty if the message goes as it is. */
    private Optional<Body> protectedBody(SipMessage message) throws ProtectionException {
        XmlProtection protection = inForce();
        if (protection == XmlProtection.NONE || message.sharedContent().length == 0) {
            return Optional.empty();
        }
        List<Body> parts;
        try {
            parts = multipart.unpack(message.body().orElseThrow());
        } catch (MalformedBodyException e) {
            throw new ProtectionException(
                    ProtectionException.Reason.MALFORMED, "the body cannot be protected: " + e.getMessage());
        }
        return ProtectedBodies.needsProtection(message, parts)
                ? Optional.of(multipart.pack(ProtectedBodies.protect(parts, protection, keyFor(parts), uris, random)))
                : Optional.empty();
    }

    /** A request that uploads a CSK is protected under that CSK (TS 24.282 7.2.2). */
    private XmlKey keyFor(List<Body> parts) throws ProtectionException {
        return parts.stream()
                .filter(part -> part.mediaType().equals(Body.MIKEY))
                .findFirst()
                .flatMap(part -> csks.xmlKeyOfUpload(part.content()))
                .or(csks::currentXmlKey)
                .orElseThrow(() -> new ProtectionException(ProtectionException.Reason.NO_KEY, noCskAdvice));
    }

    /** Returns the clear body, or empty if the message can be read as it is. */
    private Optional<Body> clearBody(SipMessage message) throws XmlRefusal {
        boolean integrity = requiresSignatures();
        if (message.sharedContent().length == 0 || !(integrity || ProtectedBodies.mayBeProtected(message))) {
            return Optional.empty();
        }
        Body body = message.body().orElseThrow();
        List<Body> parts;
        try {
            parts = multipart.unpack(body);
        } catch (MalformedBodyException e) {
            // The procedure that reads the body meets the same fault, and answers 400.
            return Optional.empty();
        }
        if (integrity && ProtectedBodies.lacksParties(message, parts)) {
            throw XmlRefusal.ofIntegrity("integrity protection is on, and the request has no signed mcdata-info");
        }
        boolean requireSignatures = integrity && ProtectedBodies.needsProtection(message, parts);
        if (!requireSignatures && !ProtectedBodies.isProtected(parts)) {
            lastChecked = new Unpacked(body, parts);
            return Optional.empty();
        }
        List<Body> clear = openParts(parts, requireSignatures);
        Body opened = ProtectedBodies.repack(clear, multipart);
        lastChecked = new Unpacked(opened, List.copyOf(clear));
        return Optional.of(opened);
    }

    /** A location part that fails must not cost an emergency alert whose own mcdata-info is sound. */
    private List<Body> openParts(List<Body> parts, boolean requireSignatures) throws XmlRefusal {
        List<XmlKey> keys = csks.acceptedXmlKeys();
        try {
            return ProtectedBodies.open(parts, keys, requireSignatures);
        } catch (XmlRefusal refusal) {
            if (parts.stream().noneMatch(ProtectedBodies::isLocation)) {
                throw refusal;
            }
            List<Body> clear = ProtectedBodies.openWithoutLocation(parts, keys, requireSignatures);
            if (!raisesAlert(clear)) {
                throw refusal;
            }
            report("the location in an emergency alert is dropped", refusal);
            return clear;
        }
    }

    private static boolean raisesAlert(List<Body> clear) {
        try {
            McDataInfo info = McDataParts.of(clear).info();
            return info.indicator(Indicator.ALERT).orElse(false)
                    || info.indicator(Indicator.AD_HOC_ALERT).orElse(false);
        } catch (MalformedBodyException e) {
            return false;
        }
    }

    private void report(String what, XmlRefusal refusal) {
        problems.accept(
                Problem.Kind.SECURITY,
                what + ", because its XML protection fails (warning " + refusal.code() + "): " + refusal.getMessage());
    }
}
