package io.mcdata.cli.internal.client;

import io.mcdata.cli.internal.options.PcapRecording;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SdsClient;
import io.mcdata.core.StoreException;
import io.mcdata.sip.McDataClient;
import java.util.Optional;

/** A command's client, its store and its capture, which close together. */
public record ClientResources(SdsClient client, MessageStore store, PcapRecording recording) implements AutoCloseable {
    public Optional<McDataClient> onNetwork() {
        return client instanceof McDataClient connected ? Optional.of(connected) : Optional.empty();
    }

    @Override
    public void close() throws StoreException {
        try (recording;
                store) {
            client.close();
        }
    }
}
