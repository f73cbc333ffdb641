package io.mcdata.core.internal.receive;

import io.mcdata.core.Message;
import io.mcdata.core.Protection;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.loop.EventLoop;
import io.mcdata.core.internal.secure.InboundProtection;
import io.mcdata.security.FileProtector;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.security.internal.payload.ProtectedFile;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Opens the downloaded file of one offer (TS 24.282 10.2.3.1). No flag in the offer marks a protected file, so the
 * content decides. It runs on a transfer's thread, and asks the event loop for the key.
 */
record ReceivedFileOpener(Message offer, InboundProtection protection, EventLoop loop) implements FileSource.Opener {
    /** The vault and the KMS have shorter limits, so this limit matters only if the event loop stops meanwhile. */
    private static final int KEY_WAIT_SECONDS = 60;

    @Override
    public Protection open(Path received, OutputStream clear) throws IOException, ProtectionException {
        boolean underCsk = offer.protection().isSignallingProtected();
        Optional<String> keyId = FileProtector.keyIdOf(received);
        if (keyId.isEmpty()) {
            checkMayBeClear();
            checkNotCutShort(received);
            return Protection.of(Protection.Scheme.NONE, null, null, underCsk);
        }
        try {
            return awaitKey(keyId.get()).open(received, clear);
        } catch (ProtectionException e) {
            throw new ProtectionException(
                    e.reason(),
                    "the file is protected end to end under " + KeyId.parse(keyId.get()) + ", and was not opened: "
                            + e.getMessage());
        }
    }

    private void checkMayBeClear() throws ProtectionException {
        if (protection.requiresProtectedData()) {
            throw new ProtectionException(
                    Reason.NOT_AUTHENTIC, "the file is not protected, and this client requires protection");
        }
        if (offer.protection().fileKeyMessage().isPresent()) {
            throw new ProtectionException(
                    Reason.NOT_AUTHENTIC, "the file is not protected, although its request brought a key");
        }
    }

    /** Refuses a file that has no whole series of pieces, but starts with a header that names a key of ours. */
    private void checkNotCutShort(Path received) throws IOException, ProtectionException {
        for (KeyId named : ProtectedFile.keysOfFirstHeader(received)) {
            if (holds(named)) {
                throw new ProtectionException(
                        Reason.MALFORMED,
                        "the file is protected end to end under " + named + ", but is cut short or damaged");
            }
        }
    }

    private boolean holds(KeyId key) throws IOException, ProtectionException {
        try {
            awaitKey(key.hex());
            return true;
        } catch (ProtectionException e) {
            if (e.reason() != Reason.NO_KEY) {
                throw e;
            }
            return false;
        }
    }

    private InboundProtection.FileKey awaitKey(String keyId) throws IOException, ProtectionException {
        CompletableFuture<InboundProtection.FileKey> key = new CompletableFuture<>();
        if (!loop.offer(() -> protection.findFileKey(offer, keyId, key))) {
            throw new ProtectionException(Reason.UNAVAILABLE, "the client is closed");
        }
        try {
            return key.get(KEY_WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof ProtectionException fault
                    ? fault
                    : new ProtectionException(Reason.NO_KEY, "the search for the key failed");
        } catch (TimeoutException e) {
            throw new ProtectionException(Reason.UNAVAILABLE, "the search for the key took too long");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the search for the key was interrupted");
        }
    }
}
