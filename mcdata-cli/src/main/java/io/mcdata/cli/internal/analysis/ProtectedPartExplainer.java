package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.codec.OpaqueMessage;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.kms.KmsCertificate;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.mikey.IMessage;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.AuthenticatedPayload;
import io.mcdata.security.internal.payload.Carriage;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedPayload;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Explains what is protected, and opens it with the keys that decode was given, whatever their age. */
final class ProtectedPartExplainer {
    private final KmsKeys issued;
    private final Map<KeyId, Set<Dppk>> keys = new BoundedMap<>(30_000);
    private final Map<Octets, IMessage.Delivered> opened = new BoundedMap<>(10_000);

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
        all.shared().forEach(shared -> add(shared.key()));
        mustOpen = !all.shared().isEmpty() || !issued.keySets().isEmpty();
    }

    private void add(Dppk key) {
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
            object.put("verified", true);
            out.lines.add(indent + "the signature is right");
            if (!issued.keySets().isEmpty()) {
                describe(open(message, verified), out, indent, object);
            }
        } catch (SecurityFault e) {
            out.fail(e.getMessage());
        }
    }

    private IMessage.Delivered open(IMessage message, IMessage.Verified verified) throws SecurityFault {
        IMessage.Delivered delivered = opened.get(message.digest());
        if (delivered == null) {
            delivered = verified.open(message.recipientAmong(issued, now)
                    .orElseThrow(() -> new SecurityFault(
                            "no --kms-file has the keys of the I_MESSAGE's recipient for its key period")));
            opened.put(message.digest(), delivered);
            add(delivered.key());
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
