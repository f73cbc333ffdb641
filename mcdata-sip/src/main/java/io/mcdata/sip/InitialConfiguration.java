package io.mcdata.sip;

import static io.mcdata.core.internal.util.Checks.check;
import static io.mcdata.core.internal.util.Checks.checked;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.sip.internal.documents.InitialFetch;
import io.mcdata.sip.internal.files.HttpUrls;
import io.mcdata.sip.internal.xcap.InitialDefinition;
import io.mcdata.sip.internal.xcap.MalformedDocumentException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * The operator's UE initial configuration (TS 24.484 7.2), which names the operator's servers. It says where the
 * user's password goes, so it comes only from a file or by checked HTTPS. It is immutable.
 *
 * <pre>{@code
 * InitialConfiguration operator = InitialConfiguration.fetch(URI.create("https://cms.example.org/ue.xml"), null);
 * builder.accessToken(login).documents(DocumentOptions.of(operator));
 * }</pre>
 */
public final class InitialConfiguration {
    private final InitialDefinition definition;
    private final Optional<String> fetchFailure;
    private final @Nullable SSLContext tls;
    private final @Nullable Path copyFolder;

    private InitialConfiguration(InitialFetch fetched, @Nullable SSLContext tls, @Nullable Path copyFolder) {
        definition = fetched.definition();
        fetchFailure = fetched.failure();
        this.tls = tls;
        this.copyFolder = copyFolder;
    }

    /**
     * Reads a file of at most 1 MiB, in UTF-8, UTF-16 or Latin-1.
     *
     * @throws IOException with the file's name and what is wrong
     */
    public static InitialConfiguration read(Path file) throws IOException {
        String why;
        try (InputStream in = Files.newInputStream(file)) {
            InitialDefinition definition = InitialDefinition.read(in.readNBytes(InitialDefinition.MAX_SIZE + 1));
            return new InitialConfiguration(new InitialFetch(definition, Optional.empty()), null, null);
        } catch (NoSuchFileException e) {
            why = "there is no such file";
        } catch (AccessDeniedException e) {
            why = "permission denied";
        } catch (IOException | MalformedDocumentException e) {
            why = Files.isDirectory(file) ? "it is a folder" : e.getMessage();
        }
        throw new IOException(Printable.line("cannot use " + file + " as the UE initial configuration: " + why));
    }

    /**
     * Fetches the document, and waits up to 32 s for the server. No copy is kept.
     *
     * @param tls whom to trust, or null for the JVM's default
     * @throws IllegalArgumentException if the URL is not an https URL
     */
    public static InitialConfiguration fetch(URI url, @Nullable SSLContext tls) throws ConnectFailedException {
        return fetch(url, tls, null, Duration.ofSeconds(32));
    }

    /**
     * Fetches the document and keeps a copy. If the request fails and the folder has a copy from that URL, the copy is
     * returned, and {@link #fetchFailure} says why. No redirect is followed. {@link DocumentOptions#of} takes over the
     * TLS settings and the folder.
     *
     * @param tls whom to trust, or null for the JVM's default
     * @param copyFolder where to keep the last good copy, or null for nowhere; other users must not write there
     * @param timeout how long to wait for the server, which is 5 s at most if there is a copy
     * @throws IllegalArgumentException if the URL is not an https URL
     */
    public static InitialConfiguration fetch(
            URI url, @Nullable SSLContext tls, @Nullable Path copyFolder, Duration timeout)
            throws ConnectFailedException {
        check(
                "https".equalsIgnoreCase(url.getScheme()),
                "the URL of the UE initial configuration must be https, because it says where the password goes");
        HttpUrls.objection(url).ifPresent(why -> {
            throw new IllegalArgumentException("the URL of the UE initial configuration cannot be used: " + why);
        });
        return new InitialConfiguration(
                InitialFetch.run(
                        URI.create(url.toASCIIString()),
                        tls,
                        Optional.ofNullable(copyFolder),
                        checked("the timeout", timeout)),
                tls,
                copyFolder);
    }

    /** The SIP URI of the participating MCData function. */
    public Optional<McDataId> psi() {
        return definition.psi();
    }

    /** The identity server's authorisation endpoint. */
    public Optional<URI> authorisationEndpoint() {
        return definition.authorisationEndpoint();
    }

    /** The identity server's token endpoint. */
    public Optional<URI> tokenEndpoint() {
        return definition.tokenEndpoint();
    }

    /** The client ID with which to log in at the identity server. */
    public Optional<String> oauthClientId() {
        return definition.oauthClientId();
    }

    /** The URL of the key management server. */
    public Optional<URI> kms() {
        return definition.kms();
    }

    /** The SIP URI of the group management server, which takes subscriptions and signs the group keys. */
    public Optional<McDataId> groupServer() {
        return definition.groupServer();
    }

    /** The XCAP root of the service configuration, the user profile and the UE configuration. */
    public Optional<URI> cmsRoot() {
        return definition.cmsRoot();
    }

    /** The XCAP root of the group documents. */
    public Optional<URI> gmsRoot() {
        return definition.gmsRoot();
    }

    /** The operator's HTTP proxy, unless that is the configuration server itself. The client cannot use a proxy. */
    public Optional<String> httpProxy() {
        return definition.httpProxy();
    }

    /** Why the request failed, if this is the last good copy. */
    public Optional<String> fetchFailure() {
        return fetchFailure;
    }

    InitialDefinition definition() {
        return definition;
    }

    @Nullable
    SSLContext tls() {
        return tls;
    }

    @Nullable
    Path copyFolder() {
        return copyFolder;
    }
}
