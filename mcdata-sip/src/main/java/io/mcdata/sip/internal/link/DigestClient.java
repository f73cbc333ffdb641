package io.mcdata.sip.internal.link;

import io.mcdata.core.SipHeader;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Credentials;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Sends a request, and repeats the request with credentials for as long as a repeat can succeed. */
final class DigestClient {
    private final ServerLink link;
    private final Credentials credentials;
    private final List<SipHeader> headers;
    private final ImsAccess access;

    DigestClient(ClientSettings settings, ServerLink link, ImsAccess access) {
        this.link = link;
        this.access = access;
        headers = settings.link().headers();
        credentials = access.newCredentials();
    }

    void forgetChallenges() {
        credentials.forgetChallenges();
    }

    void send(Call call, SipRequest request, Consumer<Outcome> then) {
        send(call, ClientHeaders.addTo(request, headers), credentials.attempts(), then);
    }

    private void send(Call call, SipRequest request, Credentials.Attempts attempts, Consumer<Outcome> then) {
        attempts.prepare(
                () -> transmit(call, request, attempts, then), cause -> then.accept(Outcome.Answered.aborted(cause)));
    }

    private void transmit(Call call, SipRequest request, Credentials.Attempts attempts, Consumer<Outcome> then) {
        link.send(call.next(access.complete(attempts.authorise(request))), outcome -> {
            if (!(outcome instanceof Outcome.Answered answered)) {
                then.accept(attempts.akaFailure()
                        .<Outcome>map(Outcome.Answered::aborted)
                        .orElse(outcome));
                return;
            }
            SipResponse response = answered.response();
            access.agreement().observe(response);
            if (isMcDataRefusal(response)) {
                attempts.passed(response);
                then.accept(answered);
            } else if (attempts.retryAfter(response)) {
                send(call, request, attempts, then);
            } else {
                then.accept(conclude(request, attempts, answered));
            }
        });
    }

    /** Adds what the client knows about the authentication to the last answer. */
    private Outcome conclude(SipRequest request, Credentials.Attempts attempts, Outcome.Answered answered) {
        boolean needsProof = answered.isSuccess() && request.method().equals("REGISTER") && access.usesImsForms();
        Optional<String> failure = attempts.akaFailure();
        if (failure.isPresent() || (needsProof && attempts.hasWrongProof(answered.response()))) {
            credentials.forgetChallenges();
            return Outcome.Answered.aborted(failure.orElse(
                    "the server's proof (rspauth) is wrong, so the server does not know the subscriber's secret"));
        }
        return attempts.obstacle().isEmpty()
                ? new Outcome.Answered(answered.response(), attempts.passwordUse(), answered.remark())
                : answered.withRemark(attempts.obstacle());
    }

    /** Whether the refusal has an MCData warning, which shows that the SIP core accepted the credentials. */
    private static boolean isMcDataRefusal(SipResponse response) {
        return response.status() == 403 && SendResults.warning(response).isPresent();
    }
}
