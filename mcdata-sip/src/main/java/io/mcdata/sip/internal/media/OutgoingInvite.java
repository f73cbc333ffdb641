package io.mcdata.sip.internal.media;

import io.mcdata.codec.FileMetadata;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An INVITE to send.
 *
 * @param parts the bodies that go beside the SDP, except that an I_MESSAGE goes into the SDP
 * @param file the file's description if the purpose is {@link MediaPurpose#FILE}, and otherwise null
 */
public record OutgoingInvite(
        LocalMediaSettings side,
        Call call,
        SipRequest invite,
        MediaPurpose purpose,
        List<Body> parts,
        @Nullable FileMetadata file) {}
