package io.mcdata.testkit.internal.function;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FdHttpTermination;
import io.mcdata.codec.FdNetworkNotification;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.codec.PayloadType;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.mime.McDataInfo;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.LabFault;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.delivery.InviteFanOut;
import io.mcdata.testkit.internal.delivery.RelayedMessage;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * What the lab does for files alone: discovery, the checks on a request, expiry, and the media plane (clause
 * 10).
 */
public final class FileFunction {
    private record FileId(UUID conversationId, UUID messageId) {}

    private record Distribution(McDataId sender, FdSignallingPayload request, String url) {}

    private final SharedFunctions lab;
    private final ContentServer content;

    /** The requests for uploaded files. The oldest is forgotten beyond the number of files that the lab can hold. */
    private final Map<FileId, Distribution> distributions = new BoundedMap<>(ContentServer.MAX_FILES);

    public FileFunction(SharedFunctions lab, ContentServer content) {
        this.lab = lab;
        this.content = content;
    }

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
        distributions.putIfAbsent(
                new FileId(fd.conversationId(), fd.messageId()), new Distribution(request.sender(), fd, url));
        content.keep(url, availability, () -> notifyUndecided(fd, DispositionType.FILE_EXPIRED));
    }

    /** Deletes the user's own file, tells the recipients who have not answered, and returns the file's URL. */
    String withdraw(McDataId user, FdHttpTermination request) throws Refusal {
        Distribution file = distributions.get(new FileId(request.conversationId(), request.messageId()));
        if (file == null || !content.holds(file.url)) {
            throw Refusal.of(404, 224);
        }
        if (!file.sender.equals(user)) {
            throw new Refusal(SipResponse.of(403));
        }
        if (!lab.settings().faults().contains(LabFault.KEEP_WITHDRAWN_FILES)) {
            content.withdraw(file.url);
            notifyUndecided(file.request, DispositionType.FILE_DELETED);
        }
        return file.url;
    }

    private void notifyUndecided(FdSignallingPayload fd, DispositionType type) {
        FdNetworkNotification.Builder notice =
                FdNetworkNotification.builder(type, lab.loop().now(), fd.conversationId(), fd.messageId());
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
