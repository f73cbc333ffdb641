package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.protection.OpenedXml;
import io.mcdata.cli.internal.protection.XmlOpener;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KeySet;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.wire.Secrets;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Explains what is protected, and opens it with the keys that decode was given, whatever their age. */
final class ProtectedPartExplainer {
    private final KmsKeys issued;
    private final Map<KeyId, Set<Dppk>> keys = new BoundedMap<>(30_000);
    private final Map<Octets, IMessage.Delivered> opened = new BoundedMap<>(10_000);

    private final XmlOpener xml = new XmlOpener();

    /** The identities to which CSKs were uploaded. They may sign a CSK download, as the PSI may. */
    private final Map<String, Boolean> cskRecipients = new BoundedMap<>(64);

    /** Whether a part that stays closed is a failure. It is if the user gave secret keys. */
    private final boolean mustOpen;

    private final Instant now = Instant.now();

    /** Explains a message that has been opened. */
    interface Plaintexts {
        Optional<McDataMessage> explain(byte[] bytes, ExplainedMessage out, String indent, Json object);
    }

    private final Plaintexts plaintexts;

    ProtectedPartExplainer(List<KeySource> sources, Plaintexts plaintexts) {
        this.plaintexts = plaintexts;
        KeyMaterial all = sources.stream().map(KeyMaterial::of).reduce(KeyMaterial.NONE, KeyMaterial::plus);
        issued = all.issued();
        all.shared().forEach(shared -> add(shared.key(), Stream.ofNullable(shared.party())));
        mustOpen = !all.shared().isEmpty() || !issued.keySets().isEmpty();
    }

    private void add(Dppk key, Stream<String> parties) {
        if (key.id().purpose() == KeyId.Purpose.CSK) {
            xml.add(
                    key,
                    Stream.concat(parties, issued.keySets().stream().map(KeySet::user))
                            .distinct()
                            .toList());
        }
        keys.computeIfAbsent(key.id(), id -> new LinkedHashSet<>()).add(key);
    }

    /** Explains an I_MESSAGE. Its key then opens the payloads of this request and of later requests. */
    void explainIMessage(byte[] bytes, Optional<McDataId> sender, ExplainedMessage out, String indent, Json object) {
        object.put("type", "I_MESSAGE").put("verified", false).put("opened", false);
        try {
            IMessage message = IMessage.parse(bytes);
            out.lines.add(indent + "MIKEY-SAKKE I_MESSAGE (TS 33.180 Annex E)");
            object.put("keyId", message.csbId().hex()).put("fields", out.table(message.fields(), indent));
            Optional<KmsCertificate> kms = message.initiator().kmsUri() == null
                    ? issued.certificates().stream().findFirst()
                    : issued.certificate(message.initiator().kmsUri());
            if (issued.certificates().isEmpty()) {
                out.lines.add(indent + "not verified: that needs --kms-file");
                return;
            }
            IMessage.Verified verified = message.verify(
                    kms.orElseThrow(
                            () -> new SecurityFault("no --kms-file has the certificate of the I_MESSAGE's KMS")),
                    now);
            if (message.csbId().purpose() == KeyId.Purpose.PCK
                    && sender.isPresent()
                    && !message.isFrom(sender.get().toString(), kms.get(), now)) {
                throw new SecurityFault("the I_MESSAGE is not from the sender, " + sender.get());
            }
            if (message.csbId().purpose() == KeyId.Purpose.CSK && out.sip instanceof SipRequest request) {
                checkCskSigner(message, request, kms.get());
            }
            object.put("verified", true);
            out.lines.add(indent + "the signature is right");
            if (!issued.keySets().isEmpty()) {
                describe(open(message, verified), out, indent, object);
            }
        } catch (SecurityFault e) {
            out.fail(e.getMessage());
        }
    }

    /** A CSK in a MESSAGE is a download, which only the server may sign (TS 24.282 7.2.5). */
    private void checkCskSigner(IMessage message, SipRequest request, KmsCertificate kms) throws SecurityFault {
        if (!request.method().equals("MESSAGE")) {
            Optional.ofNullable(message.responder().uri()).ifPresent(server -> cskRecipients.put(server, true));
            return;
        }
        Optional<String> server = RequestParts.sipSender(request).map(McDataId::toString);
        if (Stream.concat(server.stream(), cskRecipients.keySet().stream())
                .noneMatch(signer -> message.isFrom(signer, kms, now))) {
            throw new SecurityFault("the CSK download is signed neither by its sender, "
                    + server.orElse("who is not named") + ", nor by an identity to which a CSK was uploaded");
        }
    }

    /**
     * Explains the protection of a body's XML, and returns the parts with their XML in the clear if it opens.
     *
     * @param unmasked the same parts as they were signed, before their secrets were masked
     */
    List<Body> explainXml(List<Body> parts, List<Body> unmasked, SipMessage message, ExplainedMessage out) {
        OpenedXml result = xml.open(unmasked, message).orElse(null);
        if (result == null) {
            return parts;
        }
        boolean isOpen = result.outcome() == OpenedXml.Outcome.OPENED;
        out.hidesValues = result.hidesValues();
        out.json
                .child("xmlProtection")
                .put("encrypted", result.encrypted())
                .put("signed", result.signed())
                .put("keyIds", result.keyIds().stream().map(KeyId::hex).toList())
                .put("verified", isOpen && result.signed())
                .put("opened", isOpen);
        out.lines.add("XML protection (TS 24.282 6.5): " + (result.signed() ? "signed" : "not signed") + "; "
                + (result.encrypted().isEmpty()
                        ? "nothing is encrypted"
                        : "encrypted values in " + String.join(", ", result.encrypted())));
        explainOutcome(result, out);
        List<Body> shown = new ArrayList<>(parts);
        for (int i = 0; isOpen && i < parts.size(); i++) {
            Body clear = result.parts().get(i);
            if (!clear.content().equals(unmasked.get(i).content())) {
                shown.set(
                        i,
                        Body.of(
                                clear.contentType(),
                                Secrets.mask(clear.content().toByteArray())));
            }
        }
        return shown;
    }

    private void explainOutcome(OpenedXml result, ExplainedMessage out) {
        switch (result.outcome()) {
            case OPENED ->
                out.lines.add("  opened for " + result.detail()
                        + (result.signed() ? "; the signatures are right, and cover every XML part" : ""));
            case MASKED -> out.lines.add("  not verified: the trace has masked the token, which the signature covers");
            case REFUSED -> out.fail("the XML is refused: " + result.detail());
            case NO_KEY -> {
                if (mustOpen && result.hidesValues()) {
                    out.fail("none of the given keys is " + result.detail());
                } else {
                    out.lines.add((result.hidesValues() ? "  not opened" : "  not verified") + ": that needs "
                            + result.detail() + ", from --key-file or --kms-file");
                }
            }
        }
    }

    private IMessage.Delivered open(IMessage message, IMessage.Verified verified) throws SecurityFault {
        IMessage.Delivered delivered = opened.get(message.digest());
        if (delivered == null) {
            delivered = verified.open(message.recipientAmong(issued, now)
                    .orElseThrow(() -> new SecurityFault(
                            "no --kms-file has the keys of the I_MESSAGE's recipient for its key period")));
            opened.put(message.digest(), delivered);
            add(
                    delivered.key(),
                    Stream.concat(
                            Stream.ofNullable(message.initiator().uri()),
                            Stream.ofNullable(message.responder().uri())));
        }
        return delivered;
    }

    private static void describe(IMessage.Delivered delivered, ExplainedMessage out, String indent, Json object) {
        KeyParameters parameters = delivered.parameters();
        Optional<Instant> expiry =
                Optional.of(parameters.expiry()).filter(seconds -> seconds != 0).map(Instant::ofEpochSecond);
        object.put("opened", true)
                .put("keyId", delivered.key().id().hex())
                .put("revoked", parameters.revoked())
                .put("expiresAt", expiry)
                .put("groups", parameters.groups());
        out.lines.add(indent + "opened: it brings " + delivered.key() + (parameters.revoked() ? ", revoked" : "")
                + expiry.map(time -> ", until " + time).orElse("")
                + (parameters.groups().isEmpty() ? "" : ", for " + parameters.groups()));
    }

    /** Explains a message's protection, and returns the clear message if the message is protected and opens. */
    Optional<McDataMessage> explainProtection(McDataMessage message, ExplainedMessage out, String indent, Json object) {
        try {
            List<ProtectedPayload> envelopes = Carriage.envelopes(message);
            if (envelopes.isEmpty()) {
                return Optional.empty();
            }
            Json protection = headers(envelopes, out, indent, object);
            if (message instanceof OpaqueMessage opaque && opaque.isAuthenticated()) {
                checkSignature(AuthenticatedPayload.parse(opaque.encode()), out, indent, protection);
            }
            Optional<Dppk> key = keyFor(envelopes.get(0), out, indent);
            if (key.isEmpty()) {
                return Optional.empty();
            }
            if (isKeyParameters(envelopes.get(0), key.get(), message)) {
                explainKeyParameters(envelopes.get(0), key.get(), out, indent, protection);
                return Optional.empty();
            }
            McDataMessage clear = Carriage.open(message, envelopes, key.get());
            out.lines.add(indent + "opened with " + key.get() + ":");
            return plaintexts.explain(
                    clear.encode(),
                    out,
                    indent + "  ",
                    protection.put("opened", true).child("plaintext"));
        } catch (SecurityFault e) {
            out.fail(e.getMessage());
            return Optional.empty();
        }
    }

    /** Explains a payload whose type octet names no clause 15 message, such as an I_MESSAGE's key parameters. */
    void explainBare(ProtectedPayload payload, ExplainedMessage out, String indent, Json object) {
        try {
            Json protection = headers(List.of(payload), out, indent, object);
            Optional<Dppk> key = keyFor(payload, out, indent);
            if (key.isPresent()) {
                explainKeyParameters(payload, key.get(), out, indent, protection);
            }
        } catch (SecurityFault e) {
            out.fail(e.getMessage());
        }
    }

    private static boolean isKeyParameters(ProtectedPayload payload, Dppk key, McDataMessage message)
            throws SecurityFault {
        byte[] plaintext = payload.open(key);
        return message instanceof OpaqueMessage
                && plaintext.length > 0
                && plaintext[0] != message.type().code();
    }

    private static void explainKeyParameters(
            ProtectedPayload payload, Dppk key, ExplainedMessage out, String indent, Json protection)
            throws SecurityFault {
        describe(
                new IMessage.Delivered(key, KeyParameters.parse(payload.open(key), key.id())), out, indent, protection);
    }

    private static Json headers(List<ProtectedPayload> envelopes, ExplainedMessage out, String indent, Json object)
            throws SecurityFault {
        List<Json> fields = new ArrayList<>();
        for (ProtectedPayload envelope : envelopes) {
            out.lines.add(indent + "MCData Protected Payload (TS 33.180 8.5.4)");
            fields.addAll(out.table(envelope.fields(), indent));
        }
        return object.child("protected")
                .put("keyId", envelopes.get(0).keyId().hex())
                .put("fields", fields)
                .put("opened", false);
    }

    private void checkSignature(AuthenticatedPayload payload, ExplainedMessage out, String indent, Json protection)
            throws SecurityFault {
        protection.put("verified", false);
        if (!issued.certificates().isEmpty()) {
            payload.verify(issued.certificate(payload.kmsUri())
                    .orElseThrow(() -> new SecurityFault("no --kms-file has the certificate of the signer's KMS")));
            protection.put("verified", true);
        }
        out.lines.add(indent + "signed by UID " + payload.signer().toHex()
                + (issued.certificates().isEmpty() ? "; checking that needs --kms-file" : "; the signature is right"));
    }

    /** Finds, among the keys with the payload's key ID, the key under which the payload opens. */
    private Optional<Dppk> keyFor(ProtectedPayload payload, ExplainedMessage out, String indent) throws SecurityFault {
        SecurityFault fault = new SecurityFault("none of the given keys is " + payload.keyId());
        for (Dppk key : keys.getOrDefault(payload.keyId(), Set.of())) {
            try {
                payload.open(key);
                return Optional.of(key);
            } catch (SecurityFault e) {
                fault = e;
            }
        }
        if (mustOpen) {
            throw fault;
        }
        out.lines.add(indent + "not opened: that needs " + payload.keyId() + ", from --key-file or --kms-file");
        return Optional.empty();
    }
}
