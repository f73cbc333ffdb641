package io.mcdata.examples.console;

import io.mcdata.core.McDataId;
import io.mcdata.sip.LocationAnswer;
import io.mcdata.sip.McDataClient;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/** Asks where the units are, and keeps what became of each request. The positions go to the desk's trails. */
final class UnitLocator {
    private static final String ASKING = "locating";

    private final McDataClient client;
    private final Executor ui;
    private final Runnable onChange;
    private final Map<McDataId, String> outcomes = new HashMap<>();

    UnitLocator(McDataClient client, Executor ui, Runnable onChange) {
        this.client = client;
        this.ui = ui;
        this.onChange = onChange;
    }

    void locate(List<McDataId> units) {
        units.forEach(unit -> outcomes.put(unit, ASKING));
        client.locations()
                .locate(units)
                .forEach((unit, future) -> future.thenAcceptAsync(
                        answer -> {
                            outcomes.put(unit, words(answer));
                            onChange.run();
                        },
                        ui));
        onChange.run();
    }

    /** Returns a few words on the last request for the unit, or an empty text if there was no request. */
    String outcome(McDataId unit) {
        return outcomes.getOrDefault(unit, "");
    }

    private static String words(LocationAnswer answer) {
        return switch (answer.status()) {
            case LOCATED -> "located";
            case NO_POSITION -> "gave no position";
            case TIMED_OUT -> "did not answer";
            case REFUSED -> "request refused";
            case NOT_SENT -> "request not sent";
        };
    }
}
