package io.mcdata.cli.internal.diagnosis;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.Payload;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.Lab;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code bench} command, which sends at a steady rate however slowly the server answers. */
@Command(
        name = "bench",
        sortOptions = false,
        customSynopsis = "mcdata bench [OPTIONS]",
        description = "Load a server, and report losses and times. Without --server it loads a lab of its own."
                + " In any option, {n} stands for each client's number, from 1.",
        footer = {
            "",
            "Examples:",
            "  mcdata bench --count 10000 --rate 500 --clients 10",
            "  mcdata bench --profile test.properties --user 'sip:load{n}@example.org' --clients 50"
        })
public final class BenchCommand implements Callable<Integer> {
    private static final List<String> NOT_HERE = List.of("off-network", "store", "trace", "pcap", "affiliate", "alias");
    private static final int MAX_COUNT = 100_000_000;

    @Option(names = "--count", paramLabel = "N", description = "How many messages. The default is 2000.")
    String count = "2000";

    @Option(names = "--size", paramLabel = "OCTETS", description = "Of each text. The default is 100.")
    String size = "100";

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Messages a second, from all clients together. The default is 200.")
    String rate = "200";

    @Option(
            names = "--clients",
            paramLabel = "N",
            description = "Each sends to the next, and asks for DELIVERED. The default is 2.")
    String clientCount = "2";

    @Option(
            names = "--warm-up",
            paramLabel = "N",
            description = "Messages to send first, which do not count. The default is 0.")
    String warmUp = "0";

    private final Terminal terminal;
    private final ClientOptions options;

    public BenchCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options;
    }

    private static int number(String option, String text, int least, int most) {
        return OptionParsers.of(option, text, digits -> OptionParsers.number(digits, least, most));
    }

    @Override
    public Integer call() {
        LoadGenerator load = new LoadGenerator(
                number("--warm-up", warmUp, 0, MAX_COUNT),
                number("--count", count, 1, MAX_COUNT),
                number("--rate", rate, 1, 1_000_000),
                number("--size", size, 1, Payload.MAX_SIZE));
        int wanted = number("--clients", clientCount, 1, 1_000);
        NOT_HERE.stream().filter(options.settings()::isFlag).forEach(name -> {
            throw CommandFailure.usage("bench does not take --" + name);
        });
        CompletableFuture<Void> stop = terminal.stopRequested();
        List<McDataClient> clients = new ArrayList<>();
        try (Lab lab = options.settings().get("server").isPresent()
                        || options.settings().get("domain").isPresent()
                ? null
                : Lab.start()) {
            try {
                Map<String, String> defaults = lab == null
                        ? Map.of()
                        : Map.of(
                                "server",
                                HeaderSyntax.hostPort(lab.address()),
                                "psi",
                                Lab.PSI,
                                "user",
                                "sip:load{n}@example.org");
                for (int n = 1; n <= wanted; n++) {
                    clients.add(options.numbered(n, defaults)
                            .builder()
                            .expiry(Duration.ZERO)
                            .callbackExecutor(Runnable::run)
                            .build());
                    if (n > 1 && clients.get(n - 1).id().equals(clients.get(0).id())) {
                        throw CommandFailure.usage("several clients need {n} in --user, and in any --id");
                    }
                }
                clients.forEach(load::listenTo);
                clients.stream().takeWhile(any -> !stop.isDone()).forEach(ClientConnector::connect);
                load.run(clients, options.timeout(), stop);
                return report(load.summary());
            } finally {
                clients.forEach(McDataClient::close);
            }
        } catch (IllegalStateException e) {
            throw CommandFailure.usage(String.valueOf(e.getMessage()));
        }
    }

    private int report(LoadGenerator.Summary summary) {
        long lost = summary.sent() - summary.delivery().getTotalCount();
        if (options.settings().isOn("json")) {
            Json json = new Json()
                    .put("event", "bench")
                    .put("sent", summary.sent())
                    .put("accepted", summary.acceptance().getTotalCount())
                    .put("delivered", summary.delivery().getTotalCount())
                    .put("lost", lost)
                    .put("doubled", summary.doubled())
                    .put("seconds", summary.seconds())
                    .put("rate", summary.rate());
            percentiles(summary.acceptance()).forEach(json.child("acceptanceMs")::put);
            percentiles(summary.delivery()).forEach(json.child("deliveryMs")::put);
            terminal.print(json.toString());
        } else {
            terminal.print(String.format(
                    Locale.ROOT,
                    "%d sent, %d accepted, %d delivered, %d lost, %d doubled; %.1f delivered a second",
                    summary.sent(),
                    summary.acceptance().getTotalCount(),
                    summary.delivery().getTotalCount(),
                    lost,
                    summary.doubled(),
                    summary.rate()));
            terminal.print(line("to acceptance", summary.acceptance()));
            terminal.print(line("to delivery", summary.delivery()));
        }
        if (lost == 0 && summary.doubled() == 0) {
            return 0;
        }
        throw summary.firstFailure()
                .map(CommandFailure::of)
                .orElseGet(() -> new CommandFailure(
                        CommandFailure.Exit.UNCONFIRMED,
                        lost > 0
                                ? "DELIVERED never came for " + lost + " messages"
                                : "some messages were handed over twice",
                        "Try a lower --rate or a longer --timeout; check tests the server step by step."));
    }

    private static Map<String, Optional<Double>> percentiles(Histogram micros) {
        Map<String, Optional<Double>> all = new LinkedHashMap<>();
        List.of(
                        Map.entry("p50", 50.0),
                        Map.entry("p90", 90.0),
                        Map.entry("p99", 99.0),
                        Map.entry("p999", 99.9),
                        Map.entry("max", 100.0))
                .forEach(each -> all.put(
                        each.getKey(),
                        Optional.of(micros.getValueAtPercentile(each.getValue()) / 1e3)
                                .filter(any -> micros.getTotalCount() > 0)));
        return all;
    }

    private static String line(String name, Histogram micros) {
        StringBuilder line = new StringBuilder(String.format(Locale.ROOT, "%-18s", name + ", ms:"));
        percentiles(micros)
                .forEach((label, millis) -> line.append(String.format(
                        Locale.ROOT,
                        "  %s %7s",
                        label.replace("p999", "p99.9"),
                        millis.map(value -> String.format(Locale.ROOT, "%.2f", value))
                                .orElse("-"))));
        return line.toString();
    }
}
