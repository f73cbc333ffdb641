package io.mcdata.cli.internal;

import io.mcdata.testing.Child;
import io.mcdata.testing.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Keys and certificates as an operator's OpenSSL writes them: a root CA, a CA below it, and what that one issues. */
final class OpenSslFiles {
    private static final String NEW_EC_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";

    private final Path folder;
    private final String program = Needs.program("openssl");

    /** Makes root.pem, issuer.pem, and server.pem, ann.pem and bob.pem with their keys, such as ann.key. */
    OpenSslFiles(Path folder) throws Exception {
        this.folder = folder;
        run("req -x509 " + NEW_EC_KEY + " -subj /CN=root -keyout root.key -out root.pem");
        run("req -x509 " + NEW_EC_KEY + " -subj /CN=issuer -keyout issuer.key -out issuer.pem"
                + " -CA root.pem -CAkey root.key");
        for (String name : new String[] {"server", "ann", "bob"}) {
            run("genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256 -out " + name + ".key");
            certify(name, 2);
        }
    }

    void run(String arguments) throws Exception {
        try (Child openssl = new Child(
                folder,
                Map.of(),
                Stream.concat(Stream.of(program), Stream.of(arguments.split(" ")))
                        .toList())) {
            openssl.succeeded();
        }
    }

    /** Writes NAME.pem for NAME.key: the certificate, which names localhost, and then its issuer's. */
    void certify(String name, int days) throws Exception {
        Files.writeString(folder.resolve("extensions"), "subjectAltName=DNS:localhost,IP:127.0.0.1\n");
        run("req -new -key " + name + ".key -subj /CN=" + name + " -out request");
        run("x509 -req -in request -CA issuer.pem -CAkey issuer.key -extfile extensions -days " + days + " -out leaf");
        join(name + ".pem", "leaf", "issuer.pem");
    }

    Path join(String name, String... parts) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String part : parts) {
            text.append(Files.readString(path(part)));
        }
        return Files.writeString(path(name), text);
    }

    Path path(String name) {
        return folder.resolve(name);
    }
}
