package io.mcdata.benchmarks;

import java.util.List;
import java.util.Locale;

/** The rows that the benchmarks print. */
final class Table {
    private static final String FORMAT = "%-44s %14s %14s %7s  %s%n";

    private Table() {}

    static void head() {
        System.out.printf(Locale.ROOT, FORMAT, "work", "ours", "baseline", "ratio", "target");
    }

    static void atLeast(double target, String work, double ours, double baseline, String unit) {
        row(work, ours, baseline, unit, target + " or more: " + (ours / baseline >= target ? "met" : "MISSED"));
    }

    static void atMost(double target, String work, double ours, double baseline, String unit) {
        row(work, ours, baseline, unit, target + " or less: " + (ours / baseline <= target ? "met" : "MISSED"));
    }

    static void row(String work, double ours, double baseline, String unit, String verdict) {
        System.out.printf(
                Locale.ROOT,
                FORMAT,
                work,
                number(ours) + unit,
                number(baseline) + unit,
                String.format(Locale.ROOT, "%.2f", ours / baseline),
                verdict);
    }

    private static String number(double value) {
        return String.format(Locale.ROOT, value < 100 ? "%.1f" : "%,.0f", value);
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
