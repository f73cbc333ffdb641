package io.mcdata.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Prints each speed beside its baseline and its target. The argument is a folder on the disk to measure. */
public final class Targets {
    /** JAIN-SIP is fastest with these. */
    private static final List<String> TUNED = List.of("-XX:+UseParallelGC", "-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch");

    static final List<String> TUNED_WITH_PROVIDER = Stream.concat(
                    TUNED.stream(),
                    Stream.of("-D" + Throughput.PROVIDER + "=org.eclipse.angus.mail.util.MailStreamProvider"))
            .toList();

    private Targets() {}

    public static void main(String[] args) throws Exception {
        Table.head();
        Jvm.run(TUNED_WITH_PROVIDER, Throughput.class);
        Jvm.run(TUNED, Throughput.class);
        Jvm.run(TUNED_WITH_PROVIDER, Latency.class);
        Map<String, Double> codec = perSecond(CodecSpeed.class, 7, 3);
        Table.row(
                "decode and encode 100 octets of text",
                1e9 / of(codec, "codec"),
                1e9 / of(codec, "byteBuffer"),
                " ns",
                "");
        Map<String, Double> gcm = perSecond(ProtectionSpeed.class, 3, 10);
        Table.atMost(1.5, "protect and open 1 kB", 1e9 / of(gcm, "protect"), 1e9 / of(gcm, "aesGcm"), " ns");
        Map<String, Double> sakke = perSecond(SakkeSpeed.class, 1, 10);
        for (String work : List.of("encapsulate", "decapsulate")) {
            Table.atLeast(10, "SAKKE: " + work, of(sakke, work), of(sakke, work + "ByBouncyCastle"), "/s");
        }
        Jvm.run(TUNED_WITH_PROVIDER, DurableReceiving.class, args);
    }

    private static double of(Map<String, Double> rates, String name) {
        return requireNonNull(rates.get(name), name);
    }

    /** The median second of each method. They take turns, since a machine's speed drifts. */
    private static Map<String, Double> perSecond(Class<?> benchmark, int turns, int warmUpSeconds)
            throws RunnerException {
        Options options = new OptionsBuilder()
                .include(benchmark.getSimpleName())
                .forks(1)
                .jvmArgs("-XX:+UseParallelGC", "-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch")
                .warmupIterations(warmUpSeconds)
                .warmupTime(TimeValue.seconds(1))
                .measurementIterations(3)
                .measurementTime(TimeValue.seconds(1))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        List<RunResult> results = new ArrayList<>();
        for (int turn = 0; turn < turns; turn++) {
            results.addAll(new Runner(options).run());
        }
        return results.stream()
                .map(RunResult::getPrimaryResult)
                .collect(Collectors.groupingBy(
                        result -> result.getLabel(),
                        Collectors.mapping(
                                result -> result.getStatistics().getPercentile(50),
                                Collectors.collectingAndThen(Collectors.toList(), Table::median))));
    }
}
