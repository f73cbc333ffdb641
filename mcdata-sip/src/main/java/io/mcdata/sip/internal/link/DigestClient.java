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
import java.util.function.Consumer;

/** Sends a request, and repeats the request with credentials for as long as a repeat can succeed. */
final class DigestClient {
    private final ServerLink link;
    private final Credentials credentials;
    private final List<SipHeader> headers;

    DigestClient(ClientSettings settings, ServerLink link) {
        this.link = link;
        this.headers = settings.link().headers();
        this.credentials = new Credentials(
                settings.authUser(), settings.password(), settings.link().digestRealms(), link.nonceCounts());
    }

    void send(Call call, SipRequest request, Consumer<Outcome> then) {
        send(call, ClientHeaders.addTo(request, headers), credentials.attempts(), then);
    }

    private void send(Call call, SipRequest request, Credentials.Attempts attempts, Consumer<Outcome> then) {
        link.send(call.next(attempts.authorise(request)), outcome -> {
            if (!(outcome instanceof Outcome.Answered answered)) {
                then.accept(outcome);
            } else if (isMcDataRefusal(answered.response())) {
                attempts.passed(answered.response());
                then.accept(answered);
            } else if (attempts.retryAfter(answered.response())) {
                send(call, request, attempts, then);
            } else if (attempts.obstacle().isEmpty()) {
                then.accept(new Outcome.Answered(answered.response(), attempts.passwordUse(), answered.remark()));
            } else {
                then.accept(answered.withRemark(attempts.obstacle()));
            }
        });
    }

    /** Whether the refusal has an MCData warning, which shows that the SIP core accepted the credentials. */
    private static boolean isMcDataRefusal(SipResponse response) {
        return response.status() == 403 && SendResults.warning(response).isPresent();
    }
}
