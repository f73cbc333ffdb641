package io.mcdata.codec;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A message's table in 15.1: the mandatory elements, then the optional ones, each in wire order. */
final class Layout {
    final MessageType type;
    final Ie<?>[] mandatory;
    final Ie<?>[] optional;
    final Function<Elements, McDataMessage> constructor;

    private final boolean[] allowed = new boolean[Ie.COUNT];

    Layout(
            MessageType type,
            List<Ie<?>> mandatory,
            List<Ie<?>> optional,
            Function<Elements, McDataMessage> constructor) {
        this.type = type;
        this.mandatory = mandatory.toArray(new Ie<?>[0]);
        this.optional = optional.toArray(new Ie<?>[0]);
        this.constructor = constructor;
        optional.forEach(ie -> allowed[ie.slot] = true);
    }

    /** Returns a type's layout, or null if no source confirms the layout. Such a message stays opaque. */
    static @Nullable Layout of(MessageType type) {
        return switch (type) {
            case SDS_SIGNALLING_PAYLOAD -> SdsSignallingPayload.LAYOUT;
            case FD_SIGNALLING_PAYLOAD -> FdSignallingPayload.LAYOUT;
            case DATA_PAYLOAD -> DataPayload.LAYOUT;
            case SDS_NOTIFICATION -> SdsNotification.LAYOUT;
            case FD_NOTIFICATION -> FdNotification.LAYOUT;
            case SDS_OFF_NETWORK_MESSAGE -> SdsOffNetworkMessage.LAYOUT;
            case SDS_OFF_NETWORK_NOTIFICATION -> SdsOffNetworkNotification.LAYOUT;
            case FD_NETWORK_NOTIFICATION -> FdNetworkNotification.LAYOUT;
            case COMMUNICATION_RELEASE -> CommunicationRelease.LAYOUT;
            case FD_HTTP_TERMINATION -> FdHttpTermination.LAYOUT;
            case DEFERRED_DATA_REQUEST,
                    DEFERRED_DATA_RESPONSE,
                    GROUP_EMERGENCY_ALERT,
                    GROUP_EMERGENCY_ALERT_ACK,
                    GROUP_EMERGENCY_ALERT_CANCEL,
                    GROUP_EMERGENCY_ALERT_CANCEL_ACK -> null;
        };
    }

    boolean allows(Ie<?> ie) {
        return allowed[ie.slot];
    }

    /** Only payloads repeat (15.2.1). */
    static boolean repeats(Ie<?> ie) {
        return ie == Ie.PAYLOAD || ie == Ie.SECURED_PAYLOAD;
    }
}
