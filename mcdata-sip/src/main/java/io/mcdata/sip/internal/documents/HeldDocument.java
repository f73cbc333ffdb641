package io.mcdata.sip.internal.documents;

import io.mcdata.codec.Octets;
import io.mcdata.core.internal.util.Printable;
import io.mcdata.security.internal.http.OwnHttpClient;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.DocumentStatus.State;
import io.mcdata.sip.internal.documents.source.DocumentCopy;
import io.mcdata.sip.internal.documents.source.FetchFailure;
import io.mcdata.sip.internal.documents.source.XcapClient;
import io.mcdata.sip.internal.xcap.MalformedDocumentException;
import io.mcdata.sip.internal.xcap.XcapDiff;
import io.mcdata.sip.internal.xcap.XcapPaths;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One document: where it is, its last good copy, and how the last request for it ended. Only the fetching thread uses
 * this class.
 *
 * @param <T> what the document is read into
 */
final class HeldDocument<T> {
    /** What the client does when the server refuses the document or has none. */
    enum Role {
        /**
         * The last good copy outlasts a 404, so that a server which is being restored cannot take away the user's
         * groups or the protection of XML.
         */
        ESSENTIAL,
        OPTIONAL,
        /** After a 403 the client asks for the document without its members. */
        GROUP
    }

    /** Reads and checks a document. */
    interface Reader<T> {
        T read(Octets content) throws MalformedDocumentException;
    }

    /**
     * An immutable view of a held document.
     *
     * @param path the path below the XCAP root under which the document was last found
     * @param entityTag the tag of the version in force, as xcap-diff writes it
     */
    record Status(String name, URI url, State state, Optional<String> failure, String path, Optional<String> entityTag)
            implements DocumentStatus {

        /** Whether the server has confirmed the version with that tag. An empty tag stands for no document. */
        boolean isVersion(Optional<String> tag) {
            return tag.isEmpty() ? state == State.ABSENT : state == State.CURRENT && tag.equals(entityTag);
        }
    }

    private final String name;
    private final Role role;
    private final URI root;
    private final List<String> paths;
    private final int limit;
    private final Reader<T> reader;
    private String path;
    private Optional<DocumentCopy> copy = Optional.empty();
    private Optional<T> value = Optional.empty();
    private boolean answered;
    private @Nullable FetchFailure failure;

    /** Describes a document that is looked for under each of the paths in turn. */
    HeldDocument(String name, Role role, URI root, List<String> paths, int limit, Reader<T> reader) {
        this.name = name;
        this.role = role;
        this.root = root;
        this.paths = paths;
        this.limit = limit;
        this.reader = reader;
        path = paths.get(0);
    }

    String name() {
        return name;
    }

    URI root() {
        return root;
    }

    int limit() {
        return limit;
    }

    Optional<T> value() {
        return value;
    }

    Optional<DocumentCopy> copy() {
        return copy;
    }

    Optional<FetchFailure> failure() {
        return Optional.ofNullable(failure);
    }

    /** Whether the server has said what the document is, or that there is none, and nothing has failed since. */
    boolean isConfirmed() {
        return answered && failure == null;
    }

    boolean isAt(String decodedPath) {
        return XcapPaths.decoded(path).equals(decodedPath);
    }

    /** Takes a copy from an earlier run. A copy that this release cannot read is ignored. */
    void restore(DocumentCopy saved) {
        try {
            value = Optional.of(reader.read(saved.content()));
            copy = Optional.of(saved);
        } catch (MalformedDocumentException e) {
            copy = Optional.empty();
        }
    }

    /** Asks the server. After a failure the last good copy stays. */
    void fetch(XcapClient client) throws FetchFailure {
        for (String candidate : paths) {
            URI url = url(candidate);
            OwnHttpClient.Response answer = client.get(url, copy, limit);
            if (answer.status() == 403 && role == Role.GROUP) {
                OwnHttpClient.Response withoutMembers = client.getWithoutMembers(url, limit);
                if (withoutMembers.status() == 200) {
                    // The tag is dropped, or a 304 would hide the members once the user may see them.
                    take(new DocumentCopy(url, Optional.empty(), withoutMembers.body()), candidate);
                    return;
                }
            }
            boolean outlasts404 =
                    role == Role.ESSENTIAL && copy.isPresent() && candidate.equals(paths.get(paths.size() - 1));
            if (answer.status() != 404 || outlasts404) {
                take(XcapClient.copyIn(answer, url, copy), candidate);
                return;
            }
        }
        copy = Optional.empty();
        value = Optional.empty();
        answered = true;
        failure = null;
    }

    private void take(DocumentCopy fresh, String foundAt) throws FetchFailure {
        path = foundAt;
        if (!copy.equals(Optional.of(fresh))) {
            try {
                value = Optional.of(reader.read(fresh.content()));
            } catch (MalformedDocumentException e) {
                throw XcapClient.unreadable(fresh.url(), e.getMessage());
            }
            copy = Optional.of(fresh);
        }
        answered = true;
        failure = null;
    }

    void failed(FetchFailure cause) {
        failure = cause;
    }

    Status status() {
        State current = isConfirmed() ? State.CURRENT : State.LAST_GOOD_COPY;
        State missing = isConfirmed() ? State.ABSENT : State.UNAVAILABLE;
        return new Status(
                name,
                url(path),
                value.isPresent() ? current : missing,
                failure().map(Throwable::getMessage).map(Printable::line),
                path,
                copy.flatMap(DocumentCopy::entityTag).map(XcapDiff::bareTag));
    }

    private URI url(String below) {
        return URI.create(root.toASCIIString() + "/" + below);
    }
}
