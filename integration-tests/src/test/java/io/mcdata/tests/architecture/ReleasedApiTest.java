package io.mcdata.tests.architecture;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import io.mcdata.tests.applications.JdkTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Today's Java API breaks no program that was written against a release. config/save-release saves each baseline. */
class ReleasedApiTest {
    /** One type before and after a change, and the break to be reported, which is empty for a harmless change. */
    private record Change(String before, String after, String reported) {}

    private static final List<Change> CHANGES = List.of(
            new Change("public class T {}", "class T {}", "CLASS_NO_LONGER_PUBLIC"),
            new Change("public class T {}", "public final class T {}", "CLASS_NOW_NOT_EXTENDABLE"),
            new Change(
                    "public interface T {}", "public sealed interface T { record R() implements T {} }", "NOW_SEALED"),
            new Change(
                    "public class T {}", "public sealed class T { static final class S extends T {} }", "NOW_SEALED"),
            new Change("public class T { public class N {} }", "public class T {}", "CLASS_REMOVED"),
            new Change("public class T implements Cloneable {}", "public class T {}", "INTERFACE_REMOVED"),
            new Change("public class T extends Exception {}", "public class T {}", "SUPERCLASS_REMOVED"),
            new Change("public class T {}", "public class T { private T() {} }", "CONSTRUCTOR_"),
            new Change(
                    "public interface T extends List<Long> {}",
                    "public interface T extends List<Byte> {}",
                    "SUPERTYPE_GENERICS_CHANGED"),
            members("public T(List<Long> a) {}", "public T(List<Byte> a) {}", "GENERICS_CHANGED"),
            members("T(int hidden) {}", "T(long hidden) {}", ""),
            new Change("public enum T { A, B }", "public enum T { A }", "FIELD_REMOVED"),
            new Change("public interface T {}", "public interface T { void m(); }", "METHOD_ADDED_TO_INTERFACE"),
            new Change("public interface T {}", "public interface T extends Runnable {}", "ABSTRACT_ADDED"),
            new Change(
                    "public interface T { default void m() {} }", "public interface T { void m(); }", "NOW_ABSTRACT"),
            members("", "protected abstract void m();", "METHOD_ABSTRACT_ADDED_TO_CLASS"),
            members("protected void m() {}", "", "METHOD_REMOVED"),
            members("protected int f;", "", "FIELD_REMOVED"),
            members("public void m() {}", "protected void m() {}", "METHOD_LESS_ACCESSIBLE"),
            members("public void m() {}", "public final void m() {}", "METHOD_NOW_FINAL"),
            members("public static void m() {}", "public void m() {}", "METHOD_NO_LONGER_STATIC"),
            members("public void m(int a) {}", "public void m(long a) {}", "METHOD_REMOVED"),
            members("public abstract void m();", "public abstract int m();", "METHOD_RETURN_TYPE_CHANGED"),
            members("public void m() {}", "public void m() throws Exception {}", "METHOD_NOW_THROWS"),
            members("public void m() throws Exception {}", "public void m() {}", "METHOD_NO_LONGER_THROWS"),
            members("public void m(int... a) {}", "public void m(int[] a) {}", "METHOD_NO_LONGER_VARARGS"),
            members("public void m(List<Long> a) {}", "public void m(List<Byte> a) {}", "GENERICS_CHANGED"),
            members("public abstract List<List<Long>> m();", "public abstract List<List<Byte>> m();", "GENERICS"),
            members("public void m(List<? super Long> a) {}", "public void m(List<Long> a) {}", "GENERICS_CHANGED"),
            members("public List<Long> f;", "public List<Byte> f;", "FIELD_GENERICS_CHANGED"),
            members("private void gone() {}", "public void added() {}", ""),
            new Change("public interface T {}", "public interface T { default void m() {} }", ""),
            new Change("public enum T { A }", "public enum T { A, B }", ""));

    @TempDir
    Path folder;

    private static Change members(String before, String after, String reported) {
        String type = "public abstract class T { %s }";
        return new Change(type.formatted(before), type.formatted(after), reported);
    }

    static List<Path> releases() throws IOException {
        try (Stream<Path> releases = Files.list(Prerequisites.ROOT.resolve("config/releases"))) {
            return releases.filter(Files::isDirectory).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void nothingThatWasReleasedIsBroken(Path release) {
        List<Path> current = ProductModules.locations().stream()
                .map(module -> Files.isDirectory(module)
                        ? JdkTools.jar(module, folder.resolve(module.getName(module.getNameCount() - 3) + ".jar"))
                        : module)
                .toList();

        ApiComparison comparison = new ApiComparison(release.resolve("api.jar"), current);

        assertThat(comparison.releasedTypes()).hasSizeGreaterThan(100).contains("io.mcdata.sip.McDataClient");
        assertThat(comparison.breaks()).isEmpty();
    }

    @Test
    void eachKindOfBreakIsSeenAndAdditionsPass() throws IOException {
        List<String> breaks =
                new ApiComparison(jar("before", Change::before), List.of(jar("after", Change::after))).breaks();

        SoftAssertions.assertSoftly(softly -> {
            for (Change change : CHANGES) {
                String prefix = packageOf(change) + ".";
                List<String> found =
                        breaks.stream().filter(line -> line.startsWith(prefix)).toList();
                if (change.reported().isEmpty()) {
                    softly.assertThat(found).as("%s", change).isEmpty();
                } else {
                    softly.assertThat(found).as("%s", change).anyMatch(line -> line.contains(change.reported()));
                }
            }
        });
    }

    private Path jar(String name, Function<Change, String> version) throws IOException {
        Path sources = folder.resolve(name);
        for (Change change : CHANGES) {
            Files.writeString(
                    Files.createDirectories(sources.resolve(packageOf(change))).resolve("T.java"),
                    "package " + packageOf(change) + "; import java.util.List; " + version.apply(change));
        }
        return JdkTools.jar(
                JdkTools.compile(sources, folder.resolve(name + "-classes")), folder.resolve(name + ".jar"));
    }

    private static String packageOf(Change change) {
        return "change" + CHANGES.indexOf(change);
    }
}
