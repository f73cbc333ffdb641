package io.mcdata.cli.internal.diagnosis;

import io.mcdata.cli.internal.analysis.ExplainedMessage;
import io.mcdata.cli.internal.analysis.HtmlReport;
import io.mcdata.cli.internal.analysis.MessageExplainer;
import io.mcdata.cli.internal.analysis.TrafficAnalyser;
import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Outputs;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.options.PcapRecording;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.testkit.CheckResult;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.ServerCheck;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Plays the scenarios against a server, and reports. */
@Command(
        name = "check",
        sortOptions = false,
        customSynopsis = "mcdata check [OPTIONS] [SCENARIO...]",
        description = "Play test scenarios against a server, as two users: --user and --second-user.",
        footer = {
            "",
            "Examples:",
            "  mcdata check --list",
            "  mcdata check --profile test.properties --html report.html --junit report.xml",
            "  mcdata check --profile test.properties binary 'file-*'",
            "  mcdata check --profile test.properties --optional --emergencies"
        })
public final class CheckCommand implements Callable<Integer> {
    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);

    @Parameters(
            paramLabel = "SCENARIO",
            description = "Those to run, where * matches any text. "
                    + "The default is the basic ones; others need their whole name or a flag below.")
    List<String> names = new ArrayList<>();

    @Option(names = "--optional", description = "Also run the scenarios of procedures that a server may lack.")
    boolean optional;

    @Option(
            names = "--emergencies",
            description = "Also run the scenarios that raise a real emergency, which may alarm a control room.")
    boolean emergencies;

    @Option(names = "--list", description = "List the scenarios, and run none.")
    boolean list;

    @Option(names = "--junit", paramLabel = "FILE", description = "Also write JUnit XML.")
    @Nullable
    Path junit;

    @Option(names = "--html", paramLabel = "FILE", description = "Also write a page with a ladder diagram.")
    @Nullable
    Path html;

    private final Terminal terminal;
    private final ClientOptions options;
    private final HtmlReport report = new HtmlReport();
    private final TrafficAnalyser analysis =
            new TrafficAnalyser(new MessageExplainer(List.of(), false), decoded -> {}, report::add, report::warn);
    private long packets;
    private volatile boolean cutShort;

    /** The thread that is playing an emergency scenario, if any. */
    private @Nullable Thread emergencyThread;

    public CheckCommand(Terminal terminal, ClientOptions options) {
        this.terminal = terminal;
        this.options = options.forCheck();
    }

    @Override
    public Integer call() {
        List<Scenario> scenarios = new ScenarioSelector(
                        list, optional, emergencies, () -> options.operator().isInUse())
                .selected(names);
        boolean json = options.settings().isOn("json");
        CheckPrinter printer = new CheckPrinter(terminal, json);
        if (list) {
            scenarios.forEach(printer::list);
            return 0;
        }
        Stream.of(junit, html).filter(Objects::nonNull).forEach(file -> Outputs.check(file, null));
        List<CheckResult> results = new ArrayList<>();
        CompletableFuture<Void> stop = terminal.stopRequested();
        stop.thenRun(this::cutEmergencyShort);
        try (PcapRecording recording = options.recording();
                ServerCheck check = check(scenarios, recording)) {
            for (Scenario scenario : scenarios) {
                if (!stop.isDone()) {
                    synchronized (report) {
                        report.heading(scenario.id());
                    }
                    results.add(run(check, scenario));
                    printer.print(results.get(results.size() - 1));
                }
            }
        } catch (IllegalStateException e) {
            throw CommandFailure.usage(String.valueOf(e.getMessage()));
        }
        return finish(results, scenarios.size(), json);
    }

    private CheckResult run(ServerCheck check, Scenario scenario) {
        synchronized (this) {
            emergencyThread = scenario.kind() == Scenario.Kind.EMERGENCY ? Thread.currentThread() : null;
        }
        try {
            return check.run(scenario);
        } finally {
            synchronized (this) {
                emergencyThread = null;
                Thread.interrupted();
            }
        }
    }

    /** After Ctrl-C the process has only seconds left, so an emergency scenario must stop waiting and end its alert. */
    private synchronized void cutEmergencyShort() {
        if (emergencyThread != null) {
            cutShort = true;
            emergencyThread.interrupt();
        }
    }

    private ServerCheck check(List<Scenario> scenarios, PcapRecording recording) {
        LayeredSettings given = options.settings();
        if (options.isOffNetwork()) {
            throw CommandFailure.usage("check needs a server, so it does not go with --off-network");
        }
        given.required("second-user");
        ClientOptions second = options.second();
        ServerCheck.Builder builder = ServerCheck.builder(options::builder, second::builder)
                .enable(scenarios.toArray(Scenario[]::new))
                .files(options.files())
                .warnings(problem -> options.warnOnce(problem.detail()))
                .timeout(given.get("timeout").isPresent() ? options.timeout() : DEFAULT_TIMEOUT)
                .trace((user, packet) -> {
                    recording.add(packet);
                    if (given.isOn("trace")) {
                        terminal.trace(packet);
                    }
                    if (html != null) {
                        draw(user.toString(), packet);
                    }
                });
        if (options.operator().isInUse()) {
            builder.operator(options.operator()::configuration, options::requiredToken);
        }
        given.get("group").ifPresent(group -> group.as(builder::group));
        return builder.build();
    }

    private void draw(String user, SipPacket packet) {
        Frame frame =
                Framer.whole(packet.bytes().toByteArray(), 0, packet.bytes().length());
        String from = packet.isSent() ? user : "the server";
        String to = packet.isSent() ? "the server" : user;
        synchronized (report) {
            if (frame != null) {
                packets++;
                ExplainedMessage decoded = analysis.explainer
                        .sip(frame)
                        .at(new Place(packets, packet.time(), packet.transport().name(), from, to, 0));
                analysis.add(decoded);
                report.add(decoded);
            }
        }
    }

    private int finish(List<CheckResult> results, int planned, boolean json) {
        Function<CheckResult.Status, Long> count = status ->
                results.stream().filter(result -> result.status() == status).count();
        String total = count.apply(CheckResult.Status.PASS) + " passed, " + count.apply(CheckResult.Status.FAIL)
                + " failed, " + count.apply(CheckResult.Status.SKIPPED) + " skipped";
        if (!json) {
            terminal.print(total);
        }
        if (junit != null) {
            Outputs.write(junit, JunitReport.xml(results, count));
        }
        if (html != null) {
            results.forEach(report::add);
            analysis.end();
            Outputs.write(html, report.page("Server check: " + total, analysis.counts()));
        }
        Optional<CheckResult> first = results.stream()
                .filter(result -> result.status() == CheckResult.Status.FAIL)
                .findFirst();
        if (first.isPresent() || results.size() < planned || cutShort) {
            throw CommandFailure.badInput(first.map(result -> "the first scenario to fail is "
                                    + result.scenario().id())
                            .orElse("it was stopped before the end"))
                    .about(
                            first.filter(result -> result.observed().contains("password"))
                                            .isPresent()
                                    ? CommandFailure.Topic.PASSWORD
                                    : CommandFailure.Topic.OTHER);
        }
        return 0;
    }
}
