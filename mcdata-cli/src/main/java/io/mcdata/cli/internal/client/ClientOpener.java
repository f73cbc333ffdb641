package io.mcdata.cli.internal.client;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.options.PcapRecording;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SdsClient;
import io.mcdata.core.StoreException;
import io.mcdata.offnet.OffNetworkClientBuilder;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.store.SqliteStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Opens a command's store, and makes the client that its options describe. */
public final class ClientOpener {
    private final ClientOptions options;

    private ClientOpener(ClientOptions options) {
        this.options = options;
    }

    /**
     * Opens the store and makes a client that reports its problems on stderr and is not yet connected. The options are
     * checked before the store is opened.
     */
    public static ClientResources open(ClientOptions options, UnaryOperator<MessageStore> wrap) throws StoreException {
        return new ClientOpener(options).open(wrap);
    }

    private ClientResources open(UnaryOperator<MessageStore> wrap) throws StoreException {
        PcapRecording recording = options.isOffNetwork() ? new PcapRecording(Optional.empty()) : options.recording();
        Function<MessageStore, SdsClient> make = options.isOffNetwork() ? offNetwork() : onNetwork(recording);
        Optional<Path> file = options.settings().get("store").map(LayeredSettings.Value::path);
        Function<MessageStore, SdsClient> reporting = store -> {
            SdsClient client = make.apply(wrap.apply(store));
            client.onProblem(options::report);
            return client;
        };
        if (file.isPresent()) {
            try {
                return resources(SqliteStore.open(file.get()), reporting, recording);
            } catch (StoreException e) {
                if (!options.sendsWithoutStore() || e.reason() == StoreException.Reason.OTHER) {
                    throw e;
                }
                options.warnOnce(
                        e.getMessage() + "; the message is sent without the store, so it is not recorded, and no"
                                + " later run sends it");
            }
        }
        return resources(MessageStore.inMemory(), reporting, recording);
    }

    private ClientResources resources(
            MessageStore store, Function<MessageStore, SdsClient> make, PcapRecording recording) throws StoreException {
        try {
            return new ClientResources(make.apply(store), store, recording);
        } catch (IllegalStateException e) {
            store.close();
            if (e.getCause() instanceof StoreException cause) {
                throw cause.reason() != StoreException.Reason.OTHER
                        ? cause
                        : new StoreException(
                                options.settings().required("store").path() + ": " + e.getMessage(), cause);
            }
            throw CommandFailure.usage(String.valueOf(e.getMessage()));
        }
    }

    private Function<MessageStore, SdsClient> offNetwork() {
        OffNetworkClientBuilder builder = options.offNetworkBuilder();
        return store -> builder.store(store).build();
    }

    private Function<MessageStore, SdsClient> onNetwork(PcapRecording recording) {
        if (options.settings().isFlag("peer")) {
            throw CommandFailure.usage("--peer needs --off-network");
        }
        McDataClientBuilder builder = options.builder();
        boolean trace = options.settings().isOn("trace");
        if (trace || options.settings().get("pcap").isPresent()) {
            builder.trace(trace ? ((Consumer<SipPacket>) recording::add).andThen(options::trace) : recording::add);
        }
        List<McDataId> groups = options.settings().each("affiliate").stream()
                .map(value -> value.as(McDataId::of))
                .toList();
        List<McDataId> aliases = options.aliases();
        return store -> {
            McDataClient client = builder.store(store).build();
            groups.forEach(group -> client.affiliate(group));
            aliases.forEach(alias -> client.activateAlias(alias));
            return client;
        };
    }
}
