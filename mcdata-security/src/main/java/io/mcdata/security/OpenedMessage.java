package io.mcdata.security;

import io.mcdata.codec.McDataMessage;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A message that a holder of the key protected, and that nobody has changed since.
 *
 * <p><b>The caller must refuse replays.</b> The same bytes open every time. Accept only a {@link #time} within a window
 * around your own clock, and only a {@link #nonce} that you have not seen under that key within the window. A key works
 * in both directions, so without a {@link #provenSender} the message may also be one that you sent yourself.
 */
public final class OpenedMessage {
    private final McDataMessage message;
    private final String keyId;
    private final Instant time;
    private final UUID nonce;
    private final @Nullable String provenSender;

    OpenedMessage(McDataMessage message, String keyId, Instant time, UUID nonce, @Nullable String provenSender) {
        this.message = message;
        this.keyId = keyId;
        this.time = time;
        this.nonce = nonce;
        this.provenSender = provenSender;
    }

    /** The clear message. It has the type that the protected message had. */
    public McDataMessage message() {
        return message;
    }

    /** The ID of the key that opened the message. */
    public String keyId() {
        return keyId;
    }

    /** When the message was protected, in whole seconds by the sender's clock. This time is authenticated. */
    public Instant time() {
        return time;
    }

    /** The 16 octets of the IV, which no other message has. */
    public UUID nonce() {
        return nonce;
    }

    /**
     * The sender, if the protection proves who that is: the PCK was exchanged with that sender by MIKEY-SAKKE, or that
     * sender both wrote and signed the message. Otherwise any holder of the key may have sent the message.
     * A message under a CSK never has a proven sender.
     */
    public Optional<String> provenSender() {
        return Optional.ofNullable(provenSender);
    }

    /** Names the type and the key, and leaves the content out. */
    @Override
    public String toString() {
        return message.type().title() + " opened with key " + keyId;
    }
}
