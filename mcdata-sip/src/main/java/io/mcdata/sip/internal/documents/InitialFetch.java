package io.mcdata.sip.internal.documents;

import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.documents.source.CopyFolder;
import io.mcdata.sip.internal.documents.source.DocumentCopy;
import io.mcdata.sip.internal.documents.source.FetchFailure;
import io.mcdata.sip.internal.documents.source.XcapClient;
import io.mcdata.sip.internal.xcap.InitialDefinition;
import io.mcdata.sip.internal.xcap.MalformedDocumentException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The UE initial configuration from a URL, which is fetched without a token.
 *
 * @param failure why the request failed, if the definition is that of the last good copy
 */
public record InitialFetch(InitialDefinition definition, Optional<String> failure) {
    /** Fetches the document, and waits at most 5 s for each step of the answer if there is a copy. */
    public static InitialFetch run(URI url, @Nullable SSLContext tls, Optional<Path> copyFolder, Duration timeout)
            throws ConnectFailedException {
        Optional<CopyFolder> folder = copyFolder.map(CopyFolder::new);
        Optional<DocumentCopy> held = folder.flatMap(copies -> copies.load(url.toString(), InitialDefinition.MAX_SIZE));
        Duration wait = held.isPresent() ? Collections.min(List.of(timeout, DocumentFollower.SIGN_ON_WAIT)) : timeout;
        try (XcapClient client = new XcapClient(tls, wait, null)) {
            // The document says where the password goes, so a 304 must not vouch for what is on the disk.
            DocumentCopy copy = XcapClient.copyIn(
                    client.get(url, Optional.empty(), InitialDefinition.MAX_SIZE), url, Optional.empty());
            InitialDefinition definition = read(copy);
            if (!held.equals(Optional.of(copy))) {
                folder.ifPresent(copies -> keep(copies, url, copy));
            }
            return new InitialFetch(definition, Optional.empty());
        } catch (FetchFailure failure) {
            if (Thread.currentThread().isInterrupted()) {
                throw new ConnectFailedException(ConnectFailedException.Reason.INTERRUPTED, "fetching was interrupted");
            }
            ConnectFailedException described = failure.toConnectFailure("UE initial configuration");
            try {
                return new InitialFetch(
                        read(held.orElseThrow(() -> described)),
                        Optional.of(Printable.line(String.valueOf(described.getMessage()))));
            } catch (FetchFailure unreadableCopy) {
                throw described;
            }
        }
    }

    private static InitialDefinition read(DocumentCopy copy) throws FetchFailure {
        try {
            return InitialDefinition.read(copy.content().toByteArray());
        } catch (MalformedDocumentException e) {
            throw XcapClient.unreadable(copy.url(), e.getMessage());
        }
    }

    private static void keep(CopyFolder copies, URI url, DocumentCopy copy) {
        try {
            copies.save(url.toString(), copy);
        } catch (IOException e) {
            LoggerFactory.getLogger(InitialFetch.class).warn("{}", Printable.line(copies.describe(e)));
        }
    }
}
