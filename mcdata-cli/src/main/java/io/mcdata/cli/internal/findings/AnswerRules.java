package io.mcdata.cli.internal.findings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** The rules for a 200 that does not give what its request asked for. */
public final class AnswerRules {
    private static final int MAX_REQUESTS = 20_000;
    private static final Pattern ANY_STREAM = Pattern.compile("(?m)^m=");
    private static final Pattern MSRP_STREAM = Pattern.compile("(?im)^m=message ");

    /** For each REGISTER and INVITE that was seen, whether its answer still owes a binding or an MSRP stream. */
    private final Map<UUID, Boolean> owed = new BoundedMap<>(MAX_REQUESTS);

    /**
     * Checks the next message.
     *
     * @param saved whether the message was saved as text. Such an answer is judged without its request too, while one
     *     in a capture is not: a capture may start in the middle of any call.
     */
    public void check(SipMessage message, boolean saved, Findings findings) {
        String sequence = message.header("CSeq").orElse("").strip();
        boolean register = sequence.endsWith("REGISTER");
        if (!register && !sequence.endsWith("INVITE")) {
            return;
        }
        UUID key = UUID.nameUUIDFromBytes((message.header("Call-ID") + " " + sequence).getBytes(UTF_8));
        if (message instanceof SipRequest request) {
            owed.put(key, register ? asksForBinding(request) : has(request, MSRP_STREAM));
        } else if (message instanceof SipResponse response && owed.getOrDefault(key, saved)) {
            if (register) {
                checkBinding(response, owed.containsKey(key), findings);
            } else if (has(response, MSRP_STREAM)) {
                // A provisional response may carry the answer, and the 200 then needs none (RFC 3262 5).
                owed.put(key, false);
            } else {
                checkMissingStream(response, owed.containsKey(key), findings);
            }
        }
    }

    private static void checkBinding(SipResponse response, boolean requestSeen, Findings findings) {
        // An application server is no registrar, and lists nothing for a third-party REGISTER (TS 24.229 5.4.1.7).
        boolean thirdParty = !response.header("From")
                .map(HeaderSyntax::uri)
                .equals(response.header("To").map(HeaderSyntax::uri));
        findings.addIf(
                response.isSuccess()
                        && response.lines("Contact").isEmpty()
                        && !thirdParty
                        && (requestSeen || !isZero(response.header("Expires"))),
                Rule.REGISTER_NOT_BOUND,
                "the headers",
                (requestSeen ? "the answer" : "unless it answers a de-registration: the answer")
                        + " lists no Contact, so nothing is bound and nothing will arrive");
    }

    private static void checkMissingStream(SipResponse response, boolean requestSeen, Findings findings) {
        findings.addIf(
                response.isSuccess() && (requestSeen || has(response, ANY_STREAM)),
                Rule.ANSWER_WITHOUT_MSRP,
                "the SDP",
                (requestSeen ? "the answer" : "if the offer was for MSRP: the answer")
                        + " has no m=message stream, so no data can flow although nothing was refused");
    }

    /** A REGISTER with no Contact is a query, and one whose Contacts all expire at once is a de-registration. */
    private static boolean asksForBinding(SipRequest request) {
        return request.values("Contact").stream()
                .anyMatch(contact ->
                        !isZero(HeaderSyntax.parameter(contact, "expires").or(() -> request.header("Expires"))));
    }

    private static boolean isZero(Optional<String> seconds) {
        return seconds.flatMap(HeaderSyntax::seconds).equals(Optional.of(0L));
    }

    private static boolean has(SipMessage message, Pattern stream) {
        return message.body()
                .filter(body -> stream.matcher(body.content().toUtf8()).find())
                .isPresent();
    }
}
