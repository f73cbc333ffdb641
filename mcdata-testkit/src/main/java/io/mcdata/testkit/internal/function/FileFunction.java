package io.mcdata.testkit.internal.function;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.McDataId;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.delivery.InviteFanOut;
import io.mcdata.testkit.internal.delivery.RelayedMessage;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;

/**
 * What the lab does for files alone: discovery, the checks on a request, expiry, and the media plane (clause
 * 10).
 */
public record FileFunction(SharedFunctions lab, ContentServer content) {
    /** Tells the user the content server's URL, in a request of the lab's own (10.2.1.3). */
    void discover(Incoming incoming, McDataId user) {
        URI url = content.url(incoming.flow().local().getAddress());
        incoming.respond(SipResponse.of(200));
        lab.downlink()
                .sendAs(
                        incoming.request().uri(),
                        user,
                        McDataInfo.builder()
                                .requestType("msf-disc-res")
                                .controllerPsi(url.toString())
                                .build(),
                        incoming.flow());
    }

    /** Checks a request for an uploaded file. Recipients who have not answered when the file expires are notified. */
    void check(FdSignallingPayload fd, RelayedMessage request) throws Refusal {
        if (fd.payloads().size() != 1) {
            throw Refusal.of(403, 210);
        }
        if (fd.payloads().get(0).type() != PayloadType.FILEURL) {
            throw Refusal.of(403, 211);
        }
        String url = fd.payloads().get(0).data().toUtf8();
        if (!content.holds(url)) {
            throw Refusal.of(403, 212);
        }
        Duration availability = fd.metadata()
                .flatMap(FileMetadata::availableUntil)
                .map(until -> Duration.between(lab.loop().now(), until.toInstant()))
                .orElse(lab.settings().files().availability());
        content.keep(url, availability, () -> {
            FdNetworkNotification.Builder notice = FdNetworkNotification.builder(
                    DispositionType.FILE_EXPIRED, lab.loop().now(), fd.conversationId(), fd.messageId());
            fd.applicationId().ifPresent(notice::application);
            for (McDataId user : lab.notifications().undecided(fd)) {
                lab.downlink()
                        .deliver(
                                user,
                                McDataInfo.builder().requestType("notify").build(),
                                List.of(Body.of(Body.SIGNALLING, notice.build().encode())),
                                null,
                                answer -> {});
            }
        });
    }

    void invited(IncomingInvite caller, FdSignallingPayload fd, RelayedMessage request) throws Refusal {
        long size =
                caller.file().orElseThrow().size().orElseThrow(() -> Refusal.of(488, "the file selector has no size"));
        if (size > lab.settings().files().maxSize()) {
            throw Refusal.of(403, request.group() == null ? 220 : 219);
        }
        try {
            FileRelay relay = new FileRelay(request.sender(), size);
            lab.notifications().expect(fd, request);
            new InviteFanOut(caller, request).start(lab.downlink(), size, relay);
        } catch (IOException e) {
            throw Refusal.of(500, "the lab cannot make a temporary file");
        }
    }
}
