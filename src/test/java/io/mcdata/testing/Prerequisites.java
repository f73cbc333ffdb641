package io.mcdata.testing;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** What some tests need from outside the project. Its absence skips the test with a reason, or fails it under CI. */
public final class Prerequisites {
    public static final Path ROOT =
            Path.of(System.getProperty("project.root", "..")).toAbsolutePath().normalize();

    private Prerequisites() {}

    /** A file or folder of other projects' samples, which are read in place and never copied here. */
    public static Path sharedData(String name) {
        Path path = ROOT.resolveSibling("shared").resolve("data").resolve(name);
        require(Files.exists(path), "../shared/data/" + name + " is absent");
        return path;
    }

    /** The rows of a tab-separated file there, by column name. */
    public static List<Map<String, String>> sharedTable(String name) throws IOException {
        List<String> lines = Files.readAllLines(sharedData(name));
        String[] columns = lines.get(0).split("\t");
        List<Map<String, String>> rows = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            String[] cells = line.split("\t", -1);
            rows.add(IntStream.range(0, columns.length)
                    .boxed()
                    .collect(Collectors.toMap(i -> columns[i], i -> cells[i])));
        }
        return rows;
    }

    public static String program(String name) {
        String folders = System.getenv("PATH") + File.pathSeparator + "/usr/sbin";
        Optional<Path> found = Stream.of(folders.split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name + " is not installed");
        return found.orElseThrow().toString();
    }

    public static void require(boolean present, String reason) {
        if (present) {
            return;
        }
        if (isCi()) {
            throw new AssertionError(reason + ", and CI must run this test");
        }
        System.err.println("SKIPPED: " + reason);
        Assumptions.abort(reason);
    }

    public static boolean isCi() {
        return "true".equals(System.getenv("CI"));
    }
}
