package io.mcdata.core;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Which stored messages to read. Every condition that is set must hold. */
public final class HistoryQuery {
    /** The most messages in one page. */
    public static final int MAX_LIMIT = 1_000;

    private final Builder conditions;

    private HistoryQuery(Builder conditions) {
        this.conditions = conditions;
    }

    /** Starts from the first 100 of all messages, oldest first. */
    public static Builder builder() {
        return new Builder();
    }

    /** Returns a builder with this query's conditions, for example to ask for the next page. */
    public Builder toBuilder() {
        return conditions.copy();
    }

    public Optional<McDataId> peer() {
        return Optional.ofNullable(conditions.peer);
    }

    public Optional<McDataId> group() {
        return Optional.ofNullable(conditions.group);
    }

    public Optional<UUID> conversation() {
        return Optional.ofNullable(conditions.conversation);
    }

    public Optional<Instant> since() {
        return Optional.ofNullable(conditions.since);
    }

    public Optional<Instant> until() {
        return Optional.ofNullable(conditions.until);
    }

    public Optional<String> text() {
        return Optional.ofNullable(conditions.text);
    }

    public Optional<StoredMessage.State> state() {
        return Optional.ofNullable(conditions.state);
    }

    public boolean needsPosition() {
        return conditions.withPosition;
    }

    public long after() {
        return conditions.after;
    }

    public long before() {
        return conditions.before;
    }

    public int limit() {
        return conditions.limit;
    }

    /** See {@link Builder#maxOctets}. It is {@link Long#MAX_VALUE} unless it was set. */
    public long maxOctets() {
        return conditions.maxOctets;
    }

    public boolean isNewestFirst() {
        return conditions.newestFirst;
    }

    /** Collects the conditions of a query. */
    public static final class Builder {
        private @Nullable McDataId peer;
        private @Nullable McDataId group;
        private @Nullable UUID conversation;
        private @Nullable Instant since;
        private @Nullable Instant until;
        private @Nullable String text;
        private StoredMessage.@Nullable State state;
        private boolean withPosition;
        private long after;
        private long before = Long.MAX_VALUE;
        private int limit = 100;
        private long maxOctets = Long.MAX_VALUE;
        private boolean newestFirst;

        private Builder() {}

        private Builder copy() {
            Builder copy = new Builder();
            copy.peer = peer;
            copy.group = group;
            copy.conversation = conversation;
            copy.since = since;
            copy.until = until;
            copy.text = text;
            copy.state = state;
            copy.withPosition = withPosition;
            copy.newestFirst = newestFirst;
            return copy.after(after).before(before).limit(limit).maxOctets(maxOctets);
        }

        /** Selects what that user sent, to this client or to a group, and what this client sent to that user alone. */
        public Builder peer(McDataId peer) {
            this.peer = requireNonNull(peer, "peer");
            return this;
        }

        public Builder peer(String peer) {
            return peer(McDataId.of(peer));
        }

        public Builder group(McDataId group) {
            this.group = requireNonNull(group, "group");
            return this;
        }

        public Builder group(String group) {
            return group(McDataId.of(group));
        }

        public Builder conversation(UUID conversationId) {
            conversation = requireNonNull(conversationId, "conversationId");
            return this;
        }

        /** Selects messages that were stored at that time or later. */
        public Builder since(Instant time) {
            since = requireNonNull(time, "time");
            return this;
        }

        /** Selects messages that were stored before that time. */
        public Builder until(Instant time) {
            until = requireNonNull(time, "time");
            return this;
        }

        /**
         * Selects messages whose {@link Message#text()} contains this text, in any letter case. No character is a
         * wildcard.
         */
        public Builder text(String words) {
            text = requireNonNull(words, "words");
            return this;
        }

        public Builder state(StoredMessage.State state) {
            this.state = requireNonNull(state, "state");
            return this;
        }

        public Builder withPosition() {
            withPosition = true;
            return this;
        }

        /** Selects messages with a greater {@link StoredMessage#sequence()}. */
        public Builder after(long sequence) {
            after = sequence;
            return this;
        }

        /** Selects messages with a smaller {@link StoredMessage#sequence()}. */
        public Builder before(long sequence) {
            before = sequence;
            return this;
        }

        /** Sets the most messages in the page, from 1 to {@link #MAX_LIMIT}. The default is 100. */
        public Builder limit(int messages) {
            if (messages < 1 || messages > MAX_LIMIT) {
                throw new IllegalArgumentException("a page has 1 to " + MAX_LIMIT + " messages, not " + messages);
            }
            limit = messages;
            return this;
        }

        /**
         * Ends the page with the message that brings it to about this size. A page may then be short although more
         * messages match, so only an empty page is the last. An application's own store may ignore this bound.
         */
        public Builder maxOctets(long octets) {
            if (octets < 1) {
                throw new IllegalArgumentException("a page's size must be above zero, not " + octets);
            }
            maxOctets = octets;
            return this;
        }

        /** Reverses the order, so that the page holds the latest messages that match. */
        public Builder newestFirst() {
            newestFirst = true;
            return this;
        }

        public HistoryQuery build() {
            return new HistoryQuery(copy());
        }
    }
}
