package io.mcdata.testkit.internal.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.security.MessageKey;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.keys.KeySecrets;
import io.mcdata.security.internal.xml.EncryptedUris;
import io.mcdata.security.internal.xml.XmlEncryption;
import io.mcdata.security.internal.xml.XmlKey;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.xml.ProtectedBodies;
import io.mcdata.sip.internal.xml.XmlRefusal;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.internal.config.LabSettings;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The one place where the lab opens the XML that users send, and protects the XML that it sends them (TS 24.282 6.5).
 * The lab's functions handle only clear XML.
 */
public final class LabXmlProtection {
    private static final int MAX_CALLS = 10_000;

    private final LabSettings settings;
    private final AuthorisationFunction authorisation;
    private final SignallingKeys keys;
    private final MultipartCodec multipart = MultipartCodec.create();
    private final SecureRandom random = new SecureRandom();

    /** The ID of each call's CSK, by Call-ID. Behind a SIP core, nothing else tells a user's clients apart. */
    private final Map<String, String> cskOfCall = new BoundedMap<>(MAX_CALLS);

    public LabXmlProtection(LabSettings settings, AuthorisationFunction authorisation, SignallingKeys keys) {
        this.settings = settings;
        this.authorisation = authorisation;
        this.keys = keys;
    }

    /** Returns the request with clear XML, and with responses that will be protected. */
    public Incoming open(Incoming incoming) throws Refusal, MalformedBodyException {
        SipRequest request = incoming.request();
        if (settings.xmlProtection() == XmlProtection.NONE && !ProtectedBodies.mayBeProtected(request)) {
            return incoming;
        }
        McDataId user = request.method().equals("REGISTER")
                ? Registrar.user(request)
                : RequestParts.sipSender(request).orElseThrow(() -> Refusal.of(400, "From is not a URI"));
        SipRequest clear = request.body().isEmpty()
                ? request
                : open(request, user, multipart.unpack(request.body().get()));
        String callId = request.header("Call-ID").orElse("");
        return new Incoming(clear, incoming.flow(), response -> {
            try {
                incoming.respond(protectedBody(response, user, incoming.flow(), callId)
                        .map(response::withBodyReplaced)
                        .orElse(response));
            } catch (ProtectionException e) {
                logUnsent(user, e);
                incoming.respond(response.isSuccess() ? SipResponse.of(500) : response.withBodyReplaced(null));
            }
        });
    }

    private SipRequest open(SipRequest request, McDataId user, List<Body> parts) throws Refusal {
        if (settings.xmlProtection() == XmlProtection.NONE && !ProtectedBodies.isProtected(parts)) {
            return request;
        }
        List<MessageKey> csks = new ArrayList<>();
        boolean registers = request.method().equals("REGISTER");
        if (registers || request.method().equals("PUBLISH")) {
            authorisation
                    .uploadedCsk(user, parts, registers ? Lab.PSI : request.uri())
                    .ifPresent(csks::add);
        }
        csks.addAll(keys.acceptedFrom(user));
        XmlProtection required =
                ProtectedBodies.needsProtection(request, parts) ? settings.xmlProtection() : XmlProtection.NONE;
        try {
            List<XmlKey> derived = csks.stream().map(csk -> derive(csk, user)).toList();
            List<Body> clear = ProtectedBodies.open(parts, derived, required.signs());
            if (required.encrypts()) {
                requireEncryption(parts);
            }
            // Only the key's name is needed here, and a search finds it in every form of protection.
            String text = new String(request.sharedContent(), ISO_8859_1);
            IntStream.range(0, csks.size())
                    .filter(i -> text.contains(derived.get(i).keyName()))
                    .findFirst()
                    .ifPresent(i -> useInCall(request.header("Call-ID").orElse(""), csks.get(i)));
            return clear.equals(parts) ? request : request.withBodyReplaced(ProtectedBodies.repack(clear, multipart));
        } catch (XmlRefusal e) {
            settings.log().accept(Printable.line("the XML from " + user + " is refused: " + e.getMessage()));
            throw new Refusal(e.response());
        }
    }

    private static void requireEncryption(List<Body> parts) throws XmlRefusal {
        try {
            for (Body part : parts) {
                if (ProtectedBodies.isXml(part)
                        && XmlEncryption.hasClearValue(part.content().toByteArray())) {
                    throw XmlRefusal.ofConfidentiality("confidentiality protection is on, and a sensitive value in "
                            + part.mediaType() + " is clear");
                }
            }
        } catch (ProtectionException e) {
            throw XmlRefusal.ofConfidentiality(e.getMessage());
        }
    }

    /** Has the XML in that call protected under that CSK, for as long as one of the user's clients uses the CSK. */
    public void useInCall(String callId, MessageKey csk) {
        if (settings.xmlProtection() != XmlProtection.NONE) {
            cskOfCall.put(callId, csk.id());
        }
    }

    /** Returns the request as it must leave, or empty if it needs protection and its recipient has no CSK. */
    public Optional<SipRequest> protect(SipRequest request, Flow flow) {
        Optional<McDataId> user =
                settings.xmlProtection() == XmlProtection.NONE ? Optional.empty() : addressee(request);
        try {
            return Optional.of(
                    user.isEmpty()
                            ? request
                            : protectedBody(
                                            request,
                                            user.get(),
                                            flow,
                                            request.header("Call-ID").orElse(""))
                                    .map(request::withBodyReplaced)
                                    .orElse(request));
        } catch (ProtectionException e) {
            logUnsent(user.orElseThrow(), e);
            return Optional.empty();
        }
    }

    /** Returns a user's response with clear XML, or without its body if that does not open. */
    public SipResponse open(SipResponse response) {
        Optional<McDataId> user = ProtectedBodies.mayBeProtected(response) ? addressee(response) : Optional.empty();
        try {
            return user.isEmpty()
                    ? response
                    : response.withBodyReplaced(ProtectedBodies.repack(
                            ProtectedBodies.open(
                                    multipart.unpack(response.body().orElseThrow()),
                                    keys.acceptedFrom(user.get()).stream()
                                            .map(csk -> derive(csk, user.get()))
                                            .toList(),
                                    false),
                            multipart));
        } catch (XmlRefusal | MalformedBodyException e) {
            settings.log().accept(Printable.line("the body of a response is dropped: " + e.getMessage()));
            return response.withBodyReplaced(null);
        }
    }

    private static Optional<McDataId> addressee(SipMessage message) {
        return message.header("To").map(HeaderSyntax::uri).flatMap(PeerIds::read);
    }

    private Optional<Body> protectedBody(SipMessage message, McDataId user, Flow flow, String callId)
            throws ProtectionException {
        if (settings.xmlProtection() == XmlProtection.NONE || message.body().isEmpty()) {
            return Optional.empty();
        }
        List<Body> parts;
        try {
            parts = multipart.unpack(message.body().get());
        } catch (MalformedBodyException e) {
            throw new IllegalStateException("the lab cannot read a body that it has made", e);
        }
        if (!ProtectedBodies.needsProtection(message, parts)) {
            return Optional.empty();
        }
        List<MessageKey> inUse =
                keys.inUseFor(user, flow).stream().flatMap(Optional::stream).toList();
        MessageKey csk = inUse.stream()
                .filter(key -> key.id().equals(cskOfCall.get(callId)))
                .findFirst()
                .or(() -> inUse.stream().reduce((earlier, later) -> later))
                .orElseThrow(() -> new ProtectionException(
                        ProtectionException.Reason.NO_KEY, "the lab holds no CSK for this user"));
        return Optional.of(multipart.pack(ProtectedBodies.protect(
                parts, settings.xmlProtection(), derive(csk, user), EncryptedUris.STANDARD, random)));
    }

    private static XmlKey derive(MessageKey csk, McDataId user) {
        return XmlKey.derive(KeySecrets.of(csk), user.toString());
    }

    private void logUnsent(McDataId user, ProtectionException cause) {
        settings.log()
                .accept(Printable.line(
                        "XML for " + user + " cannot be protected, and is not sent: " + cause.getMessage()));
    }
}
