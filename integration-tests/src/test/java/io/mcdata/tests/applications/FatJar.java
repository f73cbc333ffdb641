package io.mcdata.tests.applications;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Merges jars by the rules that docs/embedding.md gives for a fat jar. */
final class FatJar {
    /** A signature covers its own jar only, and a module descriptor describes its own jar only. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("META-INF/(MANIFEST\\.MF|[^/]*\\.(SF|RSA|DSA))|(.*/)?module-info\\.class|.*/");

    private FatJar() {}

    static Path merge(List<Path> jars, String mainClass, Path fatJar) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MAIN_CLASS, mainClass);
        Map<String, ByteArrayOutputStream> services = new TreeMap<>();
        Set<String> written = new HashSet<>();
        try (JarOutputStream out =
                new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(fatJar)), manifest)) {
            out.setLevel(Deflater.NO_COMPRESSION);
            for (Path jar : jars) {
                try (ZipFile zip = new ZipFile(jar.toFile())) {
                    for (ZipEntry entry : Collections.list(zip.entries())) {
                        String name = entry.getName();
                        if (LEFT_OUT.matcher(name).matches()) {
                            continue;
                        }
                        try (InputStream in = zip.getInputStream(entry)) {
                            if (name.startsWith("META-INF/services/")) {
                                in.transferTo(services.computeIfAbsent(name, key -> new ByteArrayOutputStream()));
                                services.get(name).write('\n');
                            } else if (written.add(name)) {
                                out.putNextEntry(new ZipEntry(name));
                                in.transferTo(out);
                            }
                        }
                    }
                }
            }
            for (Map.Entry<String, ByteArrayOutputStream> service : services.entrySet()) {
                out.putNextEntry(new ZipEntry(service.getKey()));
                service.getValue().writeTo(out);
            }
        }
        return fatJar;
    }
}
