package io.mcdata.core.internal.carrier;

import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.SipHeader;
import io.mcdata.core.Urgency;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Short data or notifications between the service and a carrier. Going out, {@code recipient} is the one-to-one target;
 * coming in, {@code sender} is whoever the carrier says sent it. Only an aggregated notification has several signalling
 * messages. {@code mikey} is an I_MESSAGE that travels with them. {@code headers} are what the
 * application adds to the SIP request; a carrier that makes no such request leaves them out.
 */
public record Envelope(
        @Nullable McDataId sender,
        @Nullable McDataId recipient,
        @Nullable McDataId group,
        @Nullable McDataId controllerPsi,
        List<McDataMessage> signalling,
        @Nullable McDataMessage data,
        @Nullable Octets mikey,
        FunctionalAliases aliases,
        List<SipHeader> headers,
        Urgency urgency,
        AdHocAddress adHoc) {

    public Envelope(
            @Nullable McDataId sender,
            @Nullable McDataId recipient,
            @Nullable McDataId group,
            @Nullable McDataId controllerPsi,
            List<McDataMessage> signalling,
            @Nullable McDataMessage data,
            @Nullable Octets mikey,
            FunctionalAliases aliases) {
        this(
                sender,
                recipient,
                group,
                controllerPsi,
                signalling,
                data,
                mikey,
                aliases,
                List.of(),
                Urgency.normal(),
                AdHocAddress.NONE);
    }

    public Envelope(
            @Nullable McDataId sender,
            @Nullable McDataId recipient,
            @Nullable McDataId group,
            @Nullable McDataId controllerPsi,
            List<McDataMessage> signalling,
            @Nullable McDataMessage data) {
        this(sender, recipient, group, controllerPsi, signalling, data, null, FunctionalAliases.NONE);
    }

    /** About how many octets the messages and the I_MESSAGE take. */
    public int size() {
        return Stream.concat(signalling.stream(), Stream.ofNullable(data))
                        .mapToInt(message -> message.encode().length)
                        .sum()
                + (mikey == null ? 0 : mikey.length());
    }

    public Envelope withSignalling(List<McDataMessage> other) {
        return new Envelope(
                sender, recipient, group, controllerPsi, other, data, mikey, aliases, headers, urgency, adHoc);
    }

    public Envelope withData(@Nullable McDataMessage other, @Nullable Octets otherMikey) {
        return new Envelope(
                sender,
                recipient,
                group,
                controllerPsi,
                signalling,
                other,
                otherMikey,
                aliases,
                headers,
                urgency,
                adHoc);
    }

    public Envelope withUrgency(Urgency other) {
        return new Envelope(
                sender, recipient, group, controllerPsi, signalling, data, mikey, aliases, headers, other, adHoc);
    }

    public Envelope withAdHoc(AdHocAddress other) {
        return new Envelope(
                sender, recipient, group, controllerPsi, signalling, data, mikey, aliases, headers, urgency, other);
    }

    public Envelope withGroup(@Nullable McDataId other) {
        return new Envelope(
                sender, recipient, other, controllerPsi, signalling, data, mikey, aliases, headers, urgency, adHoc);
    }
}
