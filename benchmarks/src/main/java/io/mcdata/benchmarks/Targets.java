package io.mcdata.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Prints each speed beside its baseline and its target. The argument is a folder on the disk to measure. */
public final class Targets {
    /** JAIN-SIP is fastest with these. */
    private static final List<String> TUNED = List.of("-XX:+UseParallelGC", "-Xms3g", "-Xmx3g", "-XX:+AlwaysPreTouch");

    private Targets() {}

    public static void main(String[] args) throws Exception {
        List<String> withProvider = Stream.concat(
                        TUNED.stream(),
                        Stream.of("-D" + Throughput.PROVIDER + "=org.eclipse.angus.mail.util.MailStreamProvider"))
                .toList();
        Table.head();
        Jvm.run(withProvider, Throughput.class);
        Jvm.run(TUNED, Throughput.class);
        Jvm.run(withProvider, Latency.class);
        Map<String, Double> rate = perSecond("Speed");
        BiFunction<String, Double, Double> time =
                (name, unitsInASecond) -> unitsInASecond / requireNonNull(rate.get(name));
        Table.atMost(
                3,
                "decode and encode 100 octets of text",
                time.apply("codec", 1e9),
                time.apply("byteBuffer", 1e9),
                " ns");
        Table.atMost(1.5, "protect and open 1 kB", time.apply("protect", 1e9), time.apply("aesGcm", 1e9), " ns");
        Table.atLeast(
                10,
                "SAKKE encapsulations",
                1 / time.apply("encapsulate", 1.0),
                1 / time.apply("encapsulateByBouncyCastle", 1.0),
                "/s");
        Table.atLeast(
                10,
                "SAKKE decapsulations",
                1 / time.apply("decapsulate", 1.0),
                1 / time.apply("decapsulateByBouncyCastle", 1.0),
                "/s");
        Jvm.run(withProvider, DurableReceiving.class, args);
    }

    private static Map<String, Double> perSecond(String pattern) throws RunnerException {
        Collection<RunResult> results = new Runner(new OptionsBuilder()
                        .include(pattern)
                        .forks(1)
                        .jvmArgs("-XX:+UseParallelGC", "-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch")
                        .warmupIterations(10)
                        .warmupTime(TimeValue.seconds(1))
                        .measurementIterations(5)
                        .measurementTime(TimeValue.seconds(1))
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run();
        return results.stream()
                .collect(Collectors.toMap(
                        result -> result.getPrimaryResult().getLabel(),
                        result -> result.getPrimaryResult().getStatistics().getPercentile(50)));
    }
}
