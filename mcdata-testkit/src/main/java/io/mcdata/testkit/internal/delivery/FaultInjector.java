package io.mcdata.testkit.internal.delivery;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Explanation;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.MessageType;
import io.mcdata.codec.SdsNotification;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.mime.Body;
import io.mcdata.mime.Indicator;
import io.mcdata.mime.McDataInfo;
import io.mcdata.testkit.LabFault;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/** Applies the lab's faults to a request on its way to a recipient. */
record FaultInjector(Set<LabFault> faults) {
    boolean drops(McDataInfo info, List<Body> parts) {
        if (info.indicator(Indicator.ALERT_RECEIVED).isPresent()) {
            return faults.contains(LabFault.DROP_ALERT_RECEIPTS);
        }
        if (!info.indicator(Indicator.ALERT).orElse(true)) {
            return faults.contains(LabFault.DROP_ALERT_CANCELLATIONS);
        }
        return parts.stream()
                .filter(part -> part.mediaType().equals(Body.SIGNALLING))
                .map(part -> (int) part.content().toByteArray()[0])
                .anyMatch(type -> (type == MessageType.SDS_SIGNALLING_PAYLOAD.code()
                                && faults.contains(LabFault.DROP_MESSAGES))
                        || ((type == MessageType.SDS_NOTIFICATION.code() || type == MessageType.FD_NOTIFICATION.code())
                                && faults.contains(LabFault.DROP_NOTIFICATIONS)));
    }

    McDataInfo info(McDataInfo info) {
        McDataInfo.Builder changed = info.toBuilder();
        if (faults.contains(LabFault.OMIT_SENDER)) {
            changed.callingUserId(null);
        }
        if (faults.contains(LabFault.OMIT_GROUP)) {
            changed.callingGroupId(null);
        }
        if (faults.contains(LabFault.OMIT_ORIGINATED_BY)) {
            changed.originatedBy(null);
        }
        return changed.build();
    }

    /** An invitation has a fault of its own, so that the faults of messages leave sessions alone. */
    McDataInfo invitation(McDataInfo info) {
        return faults.contains(LabFault.OMIT_EMERGENCY)
                ? info.toBuilder().indicator(Indicator.EMERGENCY, null).build()
                : info;
    }

    List<Body> parts(List<Body> parts) {
        return parts.stream()
                .filter(part -> !part.mediaType().equals(Body.LOCATION) || !faults.contains(LabFault.DROP_LOCATIONS))
                .map(part -> part.mediaType().equals(Body.SIGNALLING)
                                || part.mediaType().equals(Body.PAYLOAD)
                        ? Body.of(
                                part.contentType(),
                                damaged(rewritten(part.content().toByteArray())))
                        : part)
                .toList();
    }

    private byte[] rewritten(byte[] bytes) {
        McDataMessage message = Explanation.of(bytes).message().orElse(null);
        if (message instanceof SdsSignallingPayload sds
                && (faults.contains(LabFault.CHANGE_MESSAGE_ID) || faults.contains(LabFault.STRIP_APPLICATION_ID))) {
            SdsSignallingPayload.Builder copy = SdsSignallingPayload.builder(
                    sds.dateAndTime(),
                    sds.conversationId(),
                    faults.contains(LabFault.CHANGE_MESSAGE_ID) ? UUID.randomUUID() : sds.messageId());
            sds.inReplyTo().ifPresent(copy::inReplyTo);
            sds.dispositionRequest().ifPresent(copy::dispositionRequest);
            sds.application()
                    .filter(any -> !faults.contains(LabFault.STRIP_APPLICATION_ID))
                    .ifPresent(copy::application);
            return copy.build().encode();
        }
        if (message instanceof SdsNotification notification
                && notification.disposition().isRead()
                && faults.contains(LabFault.READ_AS_DELIVERED)) {
            return SdsNotification.builder(
                            DispositionType.DELIVERED,
                            notification.dateAndTime(),
                            notification.conversationId(),
                            notification.messageId())
                    .build()
                    .encode();
        }
        if (message instanceof DataPayload data
                && data.payloads().size() > 1
                && faults.contains(LabFault.FIRST_PAYLOAD_ONLY)) {
            return DataPayload.of(data.payloads().subList(0, 1)).encode();
        }
        if (faults.contains(LabFault.DAMAGE_CIPHERTEXT)
                && (message instanceof DataPayload data
                        ? !data.securedPayloads().isEmpty()
                        : message != null && message.type() == MessageType.DATA_PAYLOAD)) {
            bytes[bytes.length - 1] ^= 1;
        }
        return bytes;
    }

    private byte[] damaged(byte[] bytes) {
        int end = faults.contains(LabFault.CUT_AT_NUL)
                ? IntStream.range(0, bytes.length)
                        .filter(at -> bytes[at] == 0)
                        .findFirst()
                        .orElse(bytes.length)
                : bytes.length;
        while (faults.contains(LabFault.TRIM_CRLF)
                && end > 0
                && bytes[0] == MessageType.DATA_PAYLOAD.code()
                && (bytes[end - 1] == '\r' || bytes[end - 1] == '\n')) {
            end--;
        }
        return Arrays.copyOf(bytes, end);
    }
}
