package io.mcdata.testkit.internal.function;

import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.delivery.MessageFunction;
import java.util.List;

/** Withdraws an uploaded file at its sender's request (TS 24.282 13.2). No lab user may stop another user's file. */
public record FileTerminationFunction(SharedFunctions lab, FileFunction files) implements MessageFunction {
    @Override
    public boolean takes(RequestParts parts) {
        return parts.hasSignalling(MessageType.FD_HTTP_TERMINATION);
    }

    @Override
    public void receive(Incoming incoming, McDataId sender, RequestParts parts) throws Refusal {
        FdHttpTermination request = read(sender, parts);
        if (request.kind() != FdHttpTermination.Kind.TERMINATION_REQUEST) {
            throw new Refusal(SipResponse.of(403));
        }
        String url = files.withdraw(sender, request);
        incoming.respond(SipResponse.of(202));
        FdHttpTermination.Builder response = FdHttpTermination.builder(
                        FdHttpTermination.Kind.TERMINATION_RESPONSE, request.conversationId(), request.messageId())
                .releaseResponse(FdHttpTermination.ReleaseResponse.SUCCESS)
                .fileUrl(url);
        request.applicationId().ifPresent(response::application);
        lab.downlink()
                .deliver(
                        sender,
                        McDataInfo.builder().build(),
                        List.of(Body.of(Body.SIGNALLING, response.build().encode())),
                        incoming.flow(),
                        answer -> {});
    }

    /** The two IDs are mandatory, so a message without them does not decode. */
    private FdHttpTermination read(McDataId sender, RequestParts parts) throws Refusal {
        McDataMessage signalling;
        try {
            signalling = parts.content().signalling().get(0);
        } catch (MalformedBodyException e) {
            throw Refusal.of(403, 223);
        }
        if (lab.csks().open(signalling, sender) instanceof FdHttpTermination termination) {
            return termination;
        }
        throw Refusal.of(403, 223);
    }
}
