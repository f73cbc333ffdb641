package io.mcdata.sip.internal.location;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataParts;
import io.mcdata.mime.internal.location.LocationInfo;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Sends the two location MESSAGEs of a client. Each has only one of the two Accept-Contact values. Loop only. */
record LocationSender(ProcedureContext context) {
    CompletableFuture<SendResult> report(McDataId server, LocationInfo.Report report) {
        Header featureTag = McDataService.BASE.acceptContact().get(0);
        return send(server, featureTag, List.of(report.toBody()));
    }

    CompletableFuture<SendResult> request(Collection<McDataId> users, LocationInfo.Request request) {
        Header icsiRef = McDataService.BASE.acceptContact().get(1);
        McDataParts.Builder parts = McDataParts.builder().other(request.toBody());
        users.forEach(user -> parts.target(user.toString()));
        return send(context.settings().psi(), icsiRef, parts.build().bodies());
    }

    private CompletableFuture<SendResult> send(McDataId server, Header acceptContact, List<Body> parts) {
        RequestSender requests = context.signOn().steps.requests;
        SipRequest request = SipRequest.of("MESSAGE", server.toString())
                .with(List.of(acceptContact))
                .with("P-Preferred-Service", McDataService.BASE.icsi())
                .with(requests.pack(parts));
        CompletableFuture<SendResult> result = new CompletableFuture<>();
        requests.send(requests.newCall(server.toString()), request, outcome -> {
            if (outcome instanceof Outcome.Unanswered) {
                context.signOn().unanswered();
            }
            result.complete(SendResults.of(outcome));
        });
        return result;
    }
}
