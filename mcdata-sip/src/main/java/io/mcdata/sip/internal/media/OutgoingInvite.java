package io.mcdata.sip.internal.media;

import io.mcdata.codec.FileMetadata;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An INVITE to send. Of its {@code parts}, an I_MESSAGE goes into the SDP and the rest beside it. There is a
 * {@code file} exactly when that is the purpose.
 */
public record OutgoingInvite(
        LocalMediaSettings side,
        Call call,
        SipRequest invite,
        MediaPurpose purpose,
        List<Body> parts,
        @Nullable FileMetadata file) {}
