package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Octets;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.core.internal.config.SdsSettings;
import io.mcdata.core.internal.util.ExtraHeaderRules;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Short data to send: a target and one or more payloads. Each send gives it a new Message ID and the current time.
 *
 * <pre>{@code
 * ShortData.toGroup("sip:fire@example.org").text("Use the north gate").request(DispositionRequest.READ).build()
 * }</pre>
 */
public final class ShortData {
    /** The most users that {@link #toUsers} takes. A server may allow fewer. */
    public static final int MAX_PARTICIPANTS = 256;

    private final McDataId target;
    private final boolean group;
    private final List<Payload> payloads;
    private final @Nullable DispositionRequest request;
    private final @Nullable ApplicationId application;
    private final @Nullable Octets applicationMetadata;
    private final @Nullable UUID conversationId;
    private final @Nullable UUID inReplyTo;
    private final boolean secure;
    private final boolean alias;
    private final boolean adHoc;
    private final List<McDataId> participants;
    private final @Nullable McDataId fromAlias;
    private final @Nullable Duration expiry;
    private final List<SipHeader> headers;

    private ShortData(Builder builder) {
        target = builder.target;
        group = builder.group;
        payloads = List.copyOf(builder.payloads);
        request = builder.request;
        application = builder.application;
        applicationMetadata = builder.applicationMetadata;
        conversationId = builder.conversationId;
        inReplyTo = builder.inReplyTo;
        secure = builder.secure;
        alias = builder.alias;
        adHoc = builder.adHoc;
        participants = builder.participants;
        fromAlias = builder.fromAlias;
        expiry = builder.expiry;
        headers = builder.headers;
    }

    public static Builder to(McDataId user) {
        return new Builder(user, false);
    }

    public static Builder to(String user) {
        return to(McDataId.of(user));
    }

    public static Builder toGroup(McDataId group) {
        return new Builder(group, true);
    }

    public static Builder toGroup(String group) {
        return toGroup(McDataId.of(group));
    }

    /** Addresses whoever holds the functional alias when the message leaves. Such a message cannot be protected. */
    public static Builder toAlias(McDataId alias) {
        Builder builder = new Builder(alias, false);
        builder.alias = true;
        return builder;
    }

    public static Builder toAlias(String alias) {
        return toAlias(McDataId.of(alias));
    }

    /**
     * Addresses several users as one conversation, for which the server makes an ad hoc group (TS 24.282 clause 24).
     * Such a group has no key, so the message cannot be protected. A user who is named twice counts once.
     *
     * @throws IllegalArgumentException unless there are 1 to {@link #MAX_PARTICIPANTS} users
     */
    public static Builder toUsers(Collection<McDataId> users) {
        List<McDataId> distinct = List.copyOf(new LinkedHashSet<>(users));
        if (distinct.isEmpty() || distinct.size() > MAX_PARTICIPANTS) {
            throw new IllegalArgumentException(
                    "an ad hoc group needs 1 to " + MAX_PARTICIPANTS + " users, not " + distinct.size());
        }
        Builder builder = toAdHocGroup(distinct.get(0));
        builder.participants = distinct;
        return builder;
    }

    public static Builder toUsers(String... users) {
        return toUsers(Stream.of(users).map(McDataId::of).toList());
    }

    /** Addresses an ad hoc group that the server has made, as {@link Message#reply()} does. */
    public static Builder toAdHocGroup(McDataId group) {
        Builder builder = new Builder(group, true);
        builder.adHoc = true;
        return builder;
    }

    public static Builder toAdHocGroup(String group) {
        return toAdHocGroup(McDataId.of(group));
    }

    /** The user, group or alias. After {@link #toUsers} the group has no ID yet, and this is only the first user. */
    public McDataId target() {
        return target;
    }

    public boolean isGroup() {
        return group;
    }

    /** Whether the data is for an ad hoc group, new or existing. {@link #isGroup()} is then true too. */
    public boolean isAdHoc() {
        return adHoc;
    }

    /** The users who were given to {@link #toUsers}. The list is empty for any other target. */
    public List<McDataId> participants() {
        return participants;
    }

    public boolean isToAlias() {
        return alias;
    }

    public Optional<McDataId> fromAlias() {
        return Optional.ofNullable(fromAlias);
    }

    /** Empty for the client's default. */
    public Optional<Duration> expiry() {
        return Optional.ofNullable(expiry);
    }

    public boolean isSecure() {
        return secure;
    }

    public List<Payload> payloads() {
        return payloads;
    }

    public Optional<DispositionRequest> dispositionRequest() {
        return Optional.ofNullable(request);
    }

    public Optional<ApplicationId> application() {
        return Optional.ofNullable(application);
    }

    public Optional<Octets> applicationMetadata() {
        return Optional.ofNullable(applicationMetadata);
    }

    /** Empty if the message starts a new conversation. */
    public Optional<UUID> conversationId() {
        return Optional.ofNullable(conversationId);
    }

    public Optional<UUID> inReplyTo() {
        return Optional.ofNullable(inReplyTo);
    }

    /** The SIP headers that were added to this message, in order. */
    public List<SipHeader> headers() {
        return headers;
    }

    @Override
    public String toString() {
        return "ShortData[to " + (participants.isEmpty() ? target : participants) + ", " + payloads + "]";
    }

    /** Payloads travel in the order they are added. */
    public static final class Builder {
        private final McDataId target;
        private final boolean group;
        private final List<Payload> payloads = new ArrayList<>();
        private @Nullable DispositionRequest request;
        private @Nullable ApplicationId application;
        private @Nullable Octets applicationMetadata;
        private @Nullable UUID conversationId;
        private @Nullable UUID inReplyTo;
        private boolean secure;
        private boolean alias;
        private boolean adHoc;
        private List<McDataId> participants = List.of();
        private @Nullable McDataId fromAlias;
        private @Nullable Duration expiry;
        private List<SipHeader> headers = List.of();

        private Builder(McDataId target, boolean group) {
            this.target = requireNonNull(target, "target");
            this.group = group;
        }

        public Builder text(String text) {
            return payload(Payload.text(text));
        }

        public Builder binary(byte[] data) {
            return payload(Payload.binary(data));
        }

        public Builder link(String url) {
            return payload(Payload.hyperlinks(url));
        }

        /** A position, beside other payloads or alone. */
        public Builder location(Position position) {
            return payload(Payload.location(position));
        }

        /** The id of one of the group's enhanced statuses (14.2). The dialect decides how it is coded. */
        public Builder status(int id) {
            return payload(Payload.enhancedStatus(id));
        }

        public Builder payload(Payload payload) {
            payloads.add(requireNonNull(payload, "payload"));
            return this;
        }

        /** Protects the payloads end to end. Without a key the message is not sent. */
        public Builder secure() {
            secure = true;
            return this;
        }

        /** Sends as one of our active functional aliases. */
        public Builder fromAlias(McDataId alias) {
            fromAlias = requireNonNull(alias, "alias");
            return this;
        }

        public Builder fromAlias(String alias) {
            return fromAlias(McDataId.of(alias));
        }

        /**
         * Sets how long the outbox keeps trying, up to 30 days. With zero the message gets one try, and none while the
         * client is offline.
         */
        public Builder expiry(Duration duration) {
            expiry = SdsSettings.checkedExpiry(duration);
            return this;
        }

        /** Asks each recipient for notifications. */
        public Builder request(DispositionRequest request) {
            this.request = requireNonNull(request, "request");
            return this;
        }

        /** Addresses an application on the recipient's device instead of the user. */
        public Builder application(ApplicationId application) {
            this.application = requireNonNull(application, "application");
            return this;
        }

        /** The Application metadata container (15.2.28): 1 to 65535 octets that only the applications interpret. */
        public Builder applicationMetadata(Octets metadata) {
            if (metadata.length() < 1 || metadata.length() > 0xFFFF) {
                throw new IllegalArgumentException(
                        "application metadata must have 1 to 65535 octets, not " + metadata.length());
            }
            this.applicationMetadata = metadata;
            return this;
        }

        /** Continues a conversation. To answer one message, start from {@link Message#reply()}. */
        public Builder conversation(UUID conversationId) {
            this.conversationId = requireNonNull(conversationId, "conversationId");
            return this;
        }

        public Builder inReplyTo(UUID messageId) {
            this.inReplyTo = requireNonNull(messageId, "messageId");
            return this;
        }

        /**
         * Adds a header to the SIP MESSAGE or INVITE that carries this message or file, on every try. A name may be
         * given more than once. A durable store keeps the header, in the clear, while the message is queued.
         *
         * <p>The header is not sent where the message has no SIP request of its own: off the network, or inside an open
         * session. End-to-end protection does not cover the header, and servers need not pass it on.
         *
         * @throws IllegalArgumentException if {@link SipHeader#of} refuses the header, or if the message would have
         *     more than 16 added headers or 4,096 octets of them
         */
        public Builder header(String name, String value) {
            headers = ExtraHeaderRules.appended(headers, name, value);
            return this;
        }

        /**
         * Finishes the short data.
         *
         * @throws IllegalArgumentException unless there are 1 to 255 payloads
         */
        public ShortData build() {
            DataPayload.of(payloads);
            return new ShortData(this);
        }

        /**
         * Finishes with a file in place of payloads. Any {@link #request} then asks for FILE_COMPLETED.
         *
         * @throws IllegalArgumentException if there are payloads, or if the target is an ad hoc group
         */
        public FileData file(Path file) {
            if (adHoc) {
                throw new IllegalArgumentException("a file cannot be sent to an ad hoc group; send it to each user");
            }
            if (!payloads.isEmpty()) {
                throw new IllegalArgumentException("a file goes alone; give it a description instead of payloads");
            }
            return new FileData(new ShortData(this), file);
        }
    }
}
