package io.mcdata.sip.internal.emergency;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.emergency.AlertCarrier;
import io.mcdata.core.internal.emergency.AlertCarrier.Answer;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.ClientState.Phase;
import io.mcdata.sip.internal.link.RequestSender;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.request.LocationParts;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Sends the MESSAGE that raises or cancels an alert, and reads its answer (TS 24.282 16.2.1.1, 16.2.1.2, 16.2A). */
record AlertRequests(ProcedureContext context) implements AlertCarrier {
    /** An alert needs only the authorisation, so it does not wait for the groups and aliases. */
    @Override
    public boolean isReady() {
        Phase phase = context.signOn().stateHolder.state().phase();
        return phase == Phase.ONLINE || phase == Phase.AFFILIATING;
    }

    @Override
    public CompletableFuture<Answer> send(Alert alert, boolean raise, BooleanSupplier wanted) {
        CompletableFuture<Answer> answer = new CompletableFuture<>();
        context.composer()
                .retryingOnce(() -> sendOnce(alert, raise, answer), wanted)
                .thenAccept(result -> answer.complete(new Answer(result, isPassing(result), null)));
        return answer;
    }

    /**
     * Sends one request. The server's own verdict completes {@code answer} and ends the recovery, which would take a
     * 403 without a warning for a lost registration.
     */
    private CompletableFuture<SendResult> sendOnce(Alert alert, boolean raise, CompletableFuture<Answer> answer) {
        CompletableFuture<SendResult> toRecover = new CompletableFuture<>();
        RequestSender requests = context.signOn().steps.requests;
        SipRequest request = SipRequest.of("MESSAGE", context.settings().psi().toString())
                .with(McDataService.BASE.acceptContact().subList(1, 2))
                .with("P-Preferred-Service", McDataService.BASE.icsi())
                .with(requests.pack(parts(alert, raise)));
        requests.send(request, outcome -> {
            if (outcome instanceof Outcome.Unanswered) {
                context.signOn().unanswered();
            }
            SendResult result = SendResults.of(outcome);
            Optional<RequestParts> body = body(outcome);
            if (result.isAccepted()) {
                McDataId group = body.flatMap(parts -> parts.id(McDataInfo::callingGroupId))
                        .orElse(null);
                answer.complete(new Answer(result, false, group));
            } else if (result instanceof SendResult.Refused refused
                    && SendResults.isBare403(result)
                    && body.flatMap(parts -> parts.info().indicator(indicator(alert)))
                            .isPresent()) {
                String remark = raise
                        ? "the user or the group may not have emergency alerts"
                        : "the user may not cancel this alert, so it stands";
                answer.complete(new Answer(refused.withRemark(remark), false, null, !raise));
            } else {
                toRecover.complete(result);
            }
        });
        return toRecover;
    }

    /** An alert is for the server itself, so "not there" and a lost authorisation are passing faults too. */
    private boolean isPassing(SendResult result) {
        // A client that does not register itself must wait until the SIP core has its host's registration again.
        boolean unregistered =
                SendResults.isBare403(result) && !context.settings().register();
        // Protected XML needs a CSK, which the next authorisation may bring. An alert never goes in the clear instead.
        boolean lacksCsk =
                result instanceof SendResult.NotSent notSent && notSent.obstacle() == SendResult.Obstacle.NO_KEY;
        return unregistered
                || lacksCsk
                || RetryPolicy.isPassing(result)
                || RetryPolicy.isNotThere(result)
                || SendResults.isNotAuthorised(result);
    }

    private static Indicator indicator(Alert alert) {
        return alert.isAdHoc() ? Indicator.AD_HOC_ALERT : Indicator.ALERT;
    }

    private List<Body> parts(Alert alert, boolean raise) {
        Body info = McDataInfo.builder()
                .requestUri(alert.group().map(McDataId::toString).orElse(null))
                .indicator(indicator(alert), raise)
                .originatedBy(alert.isOwn() ? null : alert.from().toString())
                .clientId(context.signOn().steps.ids.clientId())
                .participantsCriteria(alert.group().isEmpty() ? alert.criteria().orElse(null) : null)
                .build()
                .toBody();
        return raise
                ? List.of(info, LocationParts.emergencyReport(alert.location().orElse(null)))
                : List.of(info);
    }

    /** The parts of the answer. The status alone counts if they cannot be read. */
    private Optional<RequestParts> body(Outcome outcome) {
        Optional<Body> body = outcome instanceof Outcome.Answered answered
                ? answered.response().body()
                : Optional.empty();
        try {
            return body.isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            RequestParts.of(context.signOn().steps.requests.unpack(body.get())));
        } catch (MalformedBodyException e) {
            return Optional.empty();
        }
    }
}
