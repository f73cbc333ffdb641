package io.mcdata.mime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Octets;
import io.mcdata.mime.internal.ResourceLists;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of an MCData body, by their roles. Immutable.
 *
 * <pre>{@code
 * Body body = codec.pack(McDataParts.builder().info(info).target(bob).signalling(signalling).payload(data).build());
 * McDataParts parts = McDataParts.of(codec.unpack(body));
 * }</pre>
 *
 * <p>The XML is read at once. A binary part is decoded on each call of its getter, so a request whose payload is
 * damaged still tells who sent it.
 */
public final class McDataParts {
    private static final McDataInfo NO_INFO = McDataInfo.builder().build();
    private static final Set<String> TYPES_WITH_A_ROLE =
            Set.of(Body.MCDATA_INFO, Body.RESOURCE_LISTS, Body.SIGNALLING, Body.PAYLOAD, Body.MIKEY, Body.SDP);

    private final List<Body> bodies;
    private final McDataInfo info;
    private final List<String> targets;

    private McDataParts(List<Body> bodies, @Nullable McDataInfo info, List<String> targets) {
        this.bodies = List.copyOf(bodies);
        this.info = info == null ? NO_INFO : info;
        this.targets = List.copyOf(targets);
    }

    /** Starts a body that has no parts. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Sorts the parts that {@link MultipartCodec#unpack} has found. Their order does not matter, and none is required.
     *
     * @throws MalformedBodyException if an mcdata-info or resource-lists part cannot be read
     */
    public static McDataParts of(List<Body> parts) throws MalformedBodyException {
        McDataInfo info = null;
        List<String> targets = new ArrayList<>();
        for (Body part : parts) {
            if (part.mediaType().equals(Body.MCDATA_INFO)) {
                info = McDataInfo.parse(part);
            } else if (part.mediaType().equals(Body.RESOURCE_LISTS)) {
                targets.addAll(ResourceLists.parse(part));
            }
        }
        return new McDataParts(parts, info, targets);
    }

    /** The mcdata-info document, or the last of several. Without such a part, the document has no elements. */
    public McDataInfo info() {
        return info;
    }

    /** The URIs in resource-lists (RFC 4826), where a one-to-one request names its recipient. */
    public List<String> targets() {
        return targets;
    }

    /**
     * Decodes the mcdata-signalling parts. Only an aggregated notification has more than one.
     *
     * @throws MalformedBodyException if a part does not decode; the cause is the codec's exception
     */
    public List<McDataMessage> signalling() throws MalformedBodyException {
        List<McDataMessage> messages = new ArrayList<>();
        for (Body part : bodies(Body.SIGNALLING)) {
            messages.add(decode(part, "mcdata-signalling"));
        }
        return List.copyOf(messages);
    }

    /**
     * Decodes the mcdata-payload part, which is a {@link io.mcdata.codec.DataPayload} unless it is protected whole.
     *
     * @throws MalformedBodyException if the part does not decode, or if there are several such parts
     */
    public Optional<McDataMessage> payload() throws MalformedBodyException {
        Optional<Body> part = single(Body.PAYLOAD, "mcdata-payload");
        return part.isEmpty() ? Optional.empty() : Optional.of(decode(part.get(), "mcdata-payload"));
    }

    /**
     * The MIKEY-SAKKE I_MESSAGE that brings the key of a protected message (TS 33.180).
     *
     * @throws MalformedBodyException if there are several such parts
     */
    public Optional<Octets> mikey() throws MalformedBodyException {
        return single(Body.MIKEY, "mikey").map(Body::content);
    }

    /** The text of the first SDP part, which an INVITE has. */
    public Optional<String> sdp() {
        return bodies(Body.SDP).stream().findFirst().map(part -> part.content().toUtf8());
    }

    /** The parts of every type that has no getter here, such as a location report. */
    public List<Body> others() {
        return bodies.stream()
                .filter(part -> !TYPES_WITH_A_ROLE.contains(part.mediaType()))
                .toList();
    }

    /** Every part in order, with its bytes unchanged. */
    public List<Body> bodies() {
        return bodies;
    }

    /** The parts of one media type, such as {@link Body#SIGNALLING}, with their bytes unchanged. */
    public List<Body> bodies(String mediaType) {
        List<Body> found = new ArrayList<>(1);
        for (Body part : bodies) {
            if (part.mediaType().equalsIgnoreCase(mediaType)) {
                found.add(part);
            }
        }
        return List.copyOf(found);
    }

    private Optional<Body> single(String mediaType, String partName) throws MalformedBodyException {
        List<Body> found = bodies(mediaType);
        if (found.size() > 1) {
            throw new MalformedBodyException(partName, "the body has more than one such part");
        }
        return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
    }

    private static McDataMessage decode(Body part, String partName) throws MalformedBodyException {
        try {
            return McDataMessage.decode(part.content().toByteArray());
        } catch (MalformedMessageException e) {
            MalformedBodyException fault = new MalformedBodyException(partName, String.valueOf(e.getMessage()));
            fault.initCause(e);
            throw fault;
        }
    }

    /** Names the parts without their content. */
    @Override
    public String toString() {
        return "McDataParts" + bodies.stream().map(Body::mediaType).toList();
    }

    /**
     * Collects parts in any order. They are written as SDP, mcdata-info, resource-lists, signalling, MIKEY, payload and
     * then the others.
     */
    public static final class Builder {
        private final List<String> targets = new ArrayList<>();
        private final List<Body> signalling = new ArrayList<>();
        private final List<Body> others = new ArrayList<>();
        private @Nullable McDataInfo info;
        private @Nullable Body payload;
        private @Nullable Body mikey;
        private @Nullable Body sdp;

        private Builder() {}

        /** Sets the mcdata-info document. */
        public Builder info(McDataInfo info) {
            this.info = requireNonNull(info, "info");
            return this;
        }

        /** Adds a URI to resource-lists. A one-to-one request has exactly one, and a request to a group has none. */
        public Builder target(String uri) {
            targets.add(requireNonNull(uri, "uri"));
            return this;
        }

        /** Adds an mcdata-signalling part: a signalling payload or a notification, clear or protected. */
        public Builder signalling(McDataMessage message) {
            signalling.add(Body.of(Body.SIGNALLING, message.encode()));
            return this;
        }

        /** Sets the mcdata-payload part: a data payload, clear or protected. */
        public Builder payload(McDataMessage message) {
            payload = Body.of(Body.PAYLOAD, message.encode());
            return this;
        }

        /** Sets the MIKEY-SAKKE I_MESSAGE. */
        public Builder mikey(Octets iMessage) {
            mikey = Body.of(Body.MIKEY, iMessage.toByteArray());
            return this;
        }

        /** Sets the SDP, whose lines must already end in CRLF. */
        public Builder sdp(String text) {
            sdp = Body.of(Body.SDP, text.getBytes(UTF_8));
            return this;
        }

        /**
         * Adds a part of another type.
         *
         * @throws IllegalArgumentException if the part's type has a setter of its own. To send such a part byte for
         *     byte, give a list of bodies to {@link MultipartCodec#pack(List)}
         */
        public Builder other(Body part) {
            if (TYPES_WITH_A_ROLE.contains(part.mediaType())) {
                throw new IllegalArgumentException(part.mediaType() + " has a setter of its own");
            }
            others.add(part);
            return this;
        }

        /**
         * Finishes the parts.
         *
         * @throws IllegalArgumentException if a target holds a character that XML cannot carry
         */
        public McDataParts build() {
            List<Body> bodies = new ArrayList<>();
            Optional.ofNullable(sdp).ifPresent(bodies::add);
            Optional.ofNullable(info).map(McDataInfo::toBody).ifPresent(bodies::add);
            if (!targets.isEmpty()) {
                bodies.add(ResourceLists.toBody(targets));
            }
            bodies.addAll(signalling);
            Optional.ofNullable(mikey).ifPresent(bodies::add);
            Optional.ofNullable(payload).ifPresent(bodies::add);
            bodies.addAll(others);
            return new McDataParts(bodies, info, targets);
        }
    }
}
