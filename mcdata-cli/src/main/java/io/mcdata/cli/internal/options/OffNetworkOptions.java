package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.offnet.Drop;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.offnet.OffNetworkClientBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;

/** Turns the options into an off-network client's settings. */
public final class OffNetworkOptions {
    private OffNetworkOptions() {}

    static OffNetworkClientBuilder builder(LayeredSettings given) {
        for (String key : List.of("affiliate", "alias", "pcap", "header")) {
            if (given.isFlag(key)) {
                throw CommandFailure.usage("--" + key + " needs a server, so it does not go with --off-network");
            }
        }
        OffNetworkClientBuilder builder = OffNetworkClient.builder().sendQueuedDirect(given.isOn("send-queued-direct"));
        given.get("id")
                .or(() -> given.get("user"))
                .orElseGet(() -> given.required("id"))
                .as(builder::id);
        InetSocketAddress local = given.required("bind").as(text -> address(text, OffNetworkClient.PORT));
        given.required("bind").as(text -> builder.localAddress(local));
        for (LayeredSettings.Value peer : given.each("peer")) {
            peer.as(text -> {
                // A URI may hold an equals sign, and an address cannot.
                int equals = text.lastIndexOf('=');
                Checks.check(equals > 0, "expected ID=ADDRESS, not '" + text + "'");
                return builder.peer(
                        text.substring(0, equals),
                        address(
                                text.substring(equals + 1),
                                local.getPort() == 0 ? OffNetworkClient.PORT : local.getPort()));
            });
        }
        given.each("no-sds").forEach(group -> group.as(id -> builder.allowedSds(id, false)));
        return builder;
    }

    /** Reads an address. An IPv6 address needs its brackets only before a port. */
    private static InetSocketAddress address(String text, int port) {
        return OptionParsers.address(
                text.indexOf(':') < text.lastIndexOf(':') && !text.startsWith("[") ? "[" + text + "]" : text, port);
    }

    public static void open(OffNetworkClient client) {
        try {
            client.open();
        } catch (IOException e) {
            throw new CommandFailure(
                    CommandFailure.Exit.UNREACHABLE,
                    String.valueOf(e.getMessage()),
                    String.valueOf(e.getMessage()).contains("keys")
                            ? "Check --kms, or give saved keys with --kms-file."
                            : "Check that --bind is an address of this machine, and that nothing else has its port.");
        }
    }

    /** Sums up the dropped datagrams. Repeats and our own multicast are normal, so they are not counted. */
    public static Optional<String> dropped(OffNetworkClient client) {
        long junk = client.dropped(Drop.JUNK);
        long other = client.dropped(Drop.OTHER_SERVICE);
        long notOurs = client.dropped(Drop.NOT_FOR_US);
        return Optional.of("dropped: " + junk + " junk, " + other + " of MCPTT or MCVideo, " + notOurs + " for others")
                .filter(text -> junk + other + notOurs > 0);
    }
}
