package io.mcdata.tests.architecture;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Finds the compiled mcdata modules, which are jars under {@code mvn verify} and folders under {@code mvn test}. */
final class ProductModules {
    static final List<Path> CLASS_PATH = Stream.of(
                    System.getProperty("java.class.path").split(File.pathSeparator))
            .map(Path::of)
            .toList();

    private ProductModules() {}

    static List<Path> locations() {
        return CLASS_PATH.stream()
                .filter(entry -> entry.getFileName().toString().startsWith("mcdata")
                        || (entry.endsWith("target/classes") && !entry.endsWith("integration-tests/target/classes")))
                .toList();
    }
}
