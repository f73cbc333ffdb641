package io.mcdata.tests.applications;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Child;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Calls the JDK's javac, jar and java as an application's author would. The first two run in this JVM, for speed. */
public final class JdkTools {
    private JdkTools() {}

    /** Compiles every Java file under {@code sources} into {@code classes}, and returns that folder. */
    public static Path compile(Path sources, Path classes, String... options) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8", "-d", classes.toString()));
        arguments.addAll(List.of(options));
        try (Stream<Path> files = Files.walk(sources)) {
            files.map(Path::toString).filter(name -> name.endsWith(".java")).forEach(arguments::add);
        }
        run("javac", arguments);
        return classes;
    }

    /** Packs a folder of classes into {@code jar}, and returns that file. */
    public static Path jar(Path classes, Path jar) {
        run("jar", List.of("--create", "--no-compress", "--file", jar.toString(), "-C", classes.toString(), "."));
        return jar;
    }

    private static void run(String tool, List<String> arguments) {
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output, true);
        int exitCode = ToolProvider.findFirst(tool).orElseThrow().run(writer, writer, arguments.toArray(String[]::new));
        assertThat(exitCode).as("%s said: %s", tool, output).isZero();
    }

    /** Starts a JVM that has only the given arguments, apart from one that makes it start faster. */
    static Child java(Path folder, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(arguments));
        return new Child(folder, Map.of(), command);
    }

    /** Runs a JVM to its end, which must be a success, and returns the lines that it printed. */
    static List<String> outputOf(Path folder, String... arguments) throws IOException, InterruptedException {
        try (Child program = java(folder, arguments)) {
            return program.succeeded().lines().toList();
        }
    }

    /** Joins the entries into a class path or a module path. */
    static String searchPath(Collection<Path> entries, Path... more) {
        return Stream.concat(entries.stream(), Stream.of(more))
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
    }
}
