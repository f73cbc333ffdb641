package io.mcdata.tests.applications;

import io.mcdata.codec.McDataMessage;
import io.mcdata.testing.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The jars that this build packaged, with the run-time dependencies that Maven resolved for each of them. */
final class BuiltJars {
    private BuiltJars() {}

    /** The jars that an application gets when it depends on these artifacts, such as {@code mcdata-codec}. */
    static List<Path> of(String... artifacts) throws IOException, URISyntaxException {
        // Jars left in target may be stale, unless Maven has put this build's jars on the class path.
        Path codec = locationOf(McDataMessage.class);
        Prerequisites.require(
                Files.isRegularFile(codec) && codec.startsWith(Prerequisites.ROOT),
                "this build has packaged no jars; run mvn verify");
        Set<Path> jars = new LinkedHashSet<>();
        for (String artifact : artifacts) {
            Path target = Prerequisites.ROOT.resolve(artifact).resolve("target");
            String versioned = codec.getFileName().toString().replace("mcdata-codec", artifact);
            jars.add(target.resolve(artifact.equals("mcdata-cli") ? "mcdata.jar" : versioned));
            Stream.of(Files.readString(target.resolve("runtime-path.txt")).split(File.pathSeparator))
                    .map(Path::of)
                    .forEach(jars::add);
        }
        return List.copyOf(jars);
    }

    /** The jar or the folder from which the tests loaded a class. */
    static Path locationOf(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
    }
}
