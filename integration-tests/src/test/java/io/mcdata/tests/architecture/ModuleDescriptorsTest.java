package io.mcdata.tests.architecture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each module-info.java exports its API to everyone, and an internal package only to the modules that use it. */
class ModuleDescriptorsTest {
    private static final Pattern PACKAGE_OF_TYPE = Pattern.compile("(io[./]mcdata(?:[./][a-z]\\w*)+)[./][A-Z]");

    private final List<ModuleDescriptor> modules =
            ModuleFinder.of(ProductModules.locations().toArray(Path[]::new)).findAll().stream()
                    .map(ModuleReference::descriptor)
                    .toList();

    @Test
    void everyModuleIsNamedAndExportsExactlyItsApiToEveryone() {
        assertThat(modules).isNotEmpty().hasSameSizeAs(ProductModules.locations());
        assertThat(modules).allSatisfy(module -> {
            assertThat(module.isAutomatic() || module.isOpen()).isFalse();
            assertThat(module.opens()).filteredOn(opens -> !opens.isQualified()).isEmpty();
            assertThat(module.exports())
                    .filteredOn(exports -> !exports.isQualified())
                    .extracting(Exports::source)
                    .containsExactlyInAnyOrderElementsOf(module.packages().stream()
                            .filter(name -> !name.contains(".internal"))
                            .toList());
        });
    }

    @Test
    void everyQualifiedExportIsUsed() throws IOException {
        Map<String, Set<String>> used = new HashMap<>();
        for (ModuleDescriptor module : modules) {
            used.put(module.name(), packagesNamedBy(module));
        }
        List<Map.Entry<String, String>> grants = modules.stream()
                .flatMap(module -> module.exports().stream())
                .flatMap(exports -> exports.targets().stream().map(target -> Map.entry(exports.source(), target)))
                .toList();

        assertThat(grants)
                .isNotEmpty()
                .filteredOn(
                        grant -> !used.getOrDefault(grant.getValue(), Set.of()).contains(grant.getKey()))
                .as("packages exported to a module that does not use them")
                .isEmpty();
    }

    /** Sources show the constants that javac inlines, and class files show the types that need no import. */
    private static Set<String> packagesNamedBy(ModuleDescriptor module) throws IOException {
        Path root = Prerequisites.ROOT.resolve(module.name().replace("io.mcdata.", "mcdata-"));
        Set<String> packages = new HashSet<>();
        for (String folder : List.of("src/main/java/io", "target/classes/io")) {
            try (Stream<Path> files = Files.walk(root.resolve(folder))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    PACKAGE_OF_TYPE
                            .matcher(Files.readString(file, ISO_8859_1))
                            .results()
                            .forEach(match -> packages.add(match.group(1).replace('/', '.')));
                }
            }
        }
        return packages;
    }
}
