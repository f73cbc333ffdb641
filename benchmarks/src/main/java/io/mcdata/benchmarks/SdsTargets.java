package io.mcdata.benchmarks;

import java.io.IOException;

/** Prints only the first rows of {@link Targets}: the rates of whole short data. */
public final class SdsTargets {
    private SdsTargets() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Table.head();
        Jvm.run(Targets.TUNED_WITH_PROVIDER, Throughput.class);
    }
}
