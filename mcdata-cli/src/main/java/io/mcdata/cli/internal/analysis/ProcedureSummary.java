package io.mcdata.cli.internal.analysis;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.procedure.Procedure;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lists the alerts, location requests and other procedures in the order in which they were seen, with their refusals. A
 * request that is retransmitted, or is seen on both sides of a proxy, counts once.
 */
final class ProcedureSummary {
    /** Past this many requests, the list is printed early and a new list starts. */
    private static final int MAX_HELD = 1_000;

    private static final int MAX_TEXT = 400;

    private record Seen(
            Procedure.Kind kind,
            String words,
            Optional<Instant> time,
            @Nullable String refusal) {}

    private final Consumer<ConversationSummary.Summary> out;
    private final Map<UUID, Seen> byTransaction = new LinkedHashMap<>();

    ProcedureSummary(Consumer<ConversationSummary.Summary> out) {
        this.out = out;
    }

    void add(UUID transaction, Procedure procedure, Optional<Place> place) {
        if (byTransaction.size() >= MAX_HELD) {
            end();
        }
        Optional<Instant> time = place.map(Place::time).filter(known -> !known.equals(Instant.EPOCH));
        byTransaction.putIfAbsent(transaction, new Seen(procedure.kind(), shortened(procedure.words()), time, null));
    }

    void refused(UUID transaction, String how) {
        byTransaction.computeIfPresent(
                transaction, (key, seen) -> new Seen(seen.kind, seen.words, seen.time, shortened(how)));
    }

    private static String shortened(String text) {
        return text.codePointCount(0, text.length()) > MAX_TEXT
                ? text.substring(0, text.offsetByCodePoints(0, MAX_TEXT)) + ".."
                : text;
    }

    void end() {
        if (byTransaction.isEmpty()) {
            return;
        }
        List<String> lines = new ArrayList<>(List.of("alerts, locations and other procedures"));
        List<Json> requests = new ArrayList<>();
        for (Seen seen : byTransaction.values()) {
            lines.add("  " + seen.time.map(time -> time + " ").orElse("") + seen.words);
            if (seen.refusal != null) {
                lines.add("    " + seen.refusal);
            }
            requests.add(new Json()
                    .put("time", seen.time)
                    .put("procedure", seen.kind.id())
                    .put("meaning", seen.words)
                    .put("refusal", seen.refusal));
        }
        byTransaction.clear();
        out.accept(new ConversationSummary.Summary(
                lines, new Json().put("event", "procedures").put("requests", requests)));
    }
}
