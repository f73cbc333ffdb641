package io.mcdata.cli.internal.lab;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.cli.internal.io.Json;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.KeyOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.cli.internal.settings.OwnCertificate;
import io.mcdata.codec.Payload;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.LabOperator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the lab server. */
@Command(
        name = "lab",
        sortOptions = false,
        customSynopsis = "mcdata lab [OPTIONS]",
        description = "Run a small MCData server for tests, until Ctrl-C.",
        footer = {
            "",
            "Examples:",
            "  mcdata lab --group sip:fire@example.org=sip:ann@example.org,sip:bob@example.org",
            "  mcdata lab --operator"
        })
public final class LabCommand implements Callable<Integer> {
    @Option(names = "--bind", paramLabel = "HOST:PORT", description = "For UDP and TCP. The default is 127.0.0.1:5060.")
    String bind = "127.0.0.1";

    @Option(names = "--port", paramLabel = "N", description = "The port alone. 0 is any free one.")
    String port = "5060";

    @Option(
            names = "--group",
            paramLabel = "ID[=MEMBER,...]",
            description = "Add a group, open to all if it names no members. Repeatable.")
    List<String> groups = new ArrayList<>();

    @Option(
            names = "--operator",
            description = "Be a whole operator, with a login, documents, a KMS and protected XML, and say how to join.")
    boolean operator;

    @Option(names = "--account", paramLabel = "NAME", description = "A login beside ann, bob and cat. Repeatable.")
    List<String> accounts = new ArrayList<>();

    @Option(
            names = "--xml-protection",
            paramLabel = "none|encrypt|sign|both",
            description = "How to protect XML. The default is none, or both with --operator.")
    @Nullable
    String xmlProtection;

    @Option(
            names = "--strict",
            description = "Serve only users who are authorised, and groups only to those who affiliate.")
    boolean strict;

    @Option(
            names = "--password-file",
            paramLabel = "FILE",
            description = "Ask everyone for this password. Or set MCDATA_PASSWORD.")
    @Nullable
    Path passwordFile;

    @Option(names = "--digest", paramLabel = "ALGORITHM", description = "MD5, the default, or SHA-256.")
    String digest = "MD5";

    @Option(names = "--no-qop", description = "Challenge without qop.")
    boolean noQop;

    @Option(names = "--tls-cert", paramLabel = "PEM", description = "Also take TLS, with this certificate chain.")
    @Nullable
    Path certificate;

    @Option(names = "--tls-key", paramLabel = "PEM", description = "Its key, if that is in another file.")
    @Nullable
    Path key;

    @Option(names = "--tls-port", paramLabel = "N", description = "The default is the next port up.")
    @Nullable
    String tlsPort;

    @Option(names = "--kms", description = "Also run a KMS over HTTPS. ")
    boolean withKms;

    @Option(names = "--kms-port", paramLabel = "N", description = "The default is two ports up.")
    @Nullable
    String kmsPort;

    @Option(
            names = "--write-ca",
            paramLabel = "FILE",
            description = "Where to put the certificate that the KMS makes when there is no --tls-cert.")
    @Nullable
    Path caFile;

    @Option(names = "--transport-key-file", paramLabel = "FILE", description = "The KMS demands these transport keys.")
    @Nullable
    Path transportKeyFile;

    @Option(names = "--key-file", paramLabel = "FILE", description = "The users' CSKs, for protected signalling.")
    @Nullable
    Path keyFile;

    @Option(names = "--behind", paramLabel = "HOST:PORT", description = "Be the application server of this SIP core.")
    @Nullable
    String behind;

    @Option(
            names = "--core",
            paramLabel = "HOST:PORT",
            description = "With --operator and --behind: where clients reach that core by TCP.")
    @Nullable
    String core;

    @Option(names = "--max-payload", paramLabel = "OCTETS", description = "Refuse larger payloads with warning 203.")
    String maxPayload = Integer.toString(Payload.MAX_SIZE);

    @Option(
            names = "--content-port",
            paramLabel = "N",
            description = "The content server's port. The default is any free one.")
    String contentPort = "0";

    @Option(names = "--max-file", paramLabel = "SIZE", description = "Refuse larger files. The default is 1G.")
    String maxFile = "1G";

    @Option(names = "--tdc2", paramLabel = "SECONDS", description = "How long to keep a file. The default is 3600.")
    String tdc2 = "3600";

    @Option(
            names = "--tdc1",
            paramLabel = "SECONDS",
            description = "How long to collect a group's notifications. The default is 5.")
    String tdc1 = "5";

    @Option(
            names = "--misbehave",
            paramLabel = "FAULT",
            description = "Have this fault, such as cut-at-nul or drop-notifications. Repeatable.")
    List<String> faults = new ArrayList<>();

    @Option(names = "--trace", description = "Print SIP on stderr, with secrets masked.")
    boolean trace;

    @Option(names = "--json", description = "Print the addresses as one JSON object.")
    boolean json;

    private final Terminal terminal;

    public LabCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        int defaultPort = OptionParsers.of("--port", port, n -> OptionParsers.number(n, 0, 0xFFFF));
        InetSocketAddress address = OptionParsers.of("--bind", bind, text -> OptionParsers.address(text, defaultPort));
        try {
            if (operator) {
                serveOperator(address);
            } else {
                serve(address);
            }
            return 0;
        } catch (UncheckedIOException e) {
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT,
                    String.valueOf(e.getMessage()),
                    "Choose another with --port or --bind.");
        }
    }

    private void serve(InetSocketAddress address) {
        if (core != null || !accounts.isEmpty()) {
            throw CommandFailure.usage("--account and --core need --operator");
        }
        LabBuilder builder = configure(Lab.builder(), address).requireAuthorisation(strict);
        token().ifPresent(token -> builder.tokens(token::equals));
        try (LabKms kms = startKms(address);
                Lab lab = (kms == null ? builder : builder.kms(kms)).start()) {
            Optional<URI> url = Optional.ofNullable(kms).map(LabKms::url);
            Optional<Path> ca =
                    Optional.ofNullable(kms).flatMap(LabKms::certificatePem).map(this::writeCa);
            CompletableFuture<Void> stop = terminal.stopRequested();
            String server = HeaderSyntax.hostPort(lab.address());
            Optional<String> tls = lab.tlsAddress().map(HeaderSyntax::hostPort);
            if (json) {
                terminal.print(describe(lab, url, ca).toString());
            } else {
                terminal.print("lab on " + server + " (UDP, TCP)"
                        + tls.map(where -> " and " + where + " (TLS)").orElse(""));
                terminal.print(
                        behind != null
                                ? "serving the SIP core at " + behind + " as " + Lab.PSI
                                : "use: --server " + server + " --psi " + Lab.PSI + " --user sip:NAME@example.org");
                url.ifPresent(where -> terminal.print("for keys, set MCDATA_TOKEN and use: --kms " + where
                        + ca.map(file -> " --ca-file " + file).orElse("")));
                terminal.print("files go through " + lab.contentServer() + ", which clients discover");
                terminal.print("everyone is in the group " + Lab.EVERYONE);
            }
            stop.join();
        }
    }

    static Json describe(Lab lab, Optional<URI> kms, Optional<Path> caFile) {
        return new Json()
                .put("event", "lab")
                .put("server", HeaderSyntax.hostPort(lab.address()))
                .put("tlsServer", lab.tlsAddress().map(HeaderSyntax::hostPort))
                .put("psi", Lab.PSI)
                .put("kms", kms)
                .put("caFile", caFile)
                .put("contentServer", lab.contentServer());
    }

    private void serveOperator(InetSocketAddress address) {
        if (!address.getAddress().equals(InetAddress.getLoopbackAddress())
                || Stream.of(certificate, key, tlsPort, kmsPort).anyMatch(Objects::nonNull)) {
            throw CommandFailure.usage("--operator serves only loopback, with a certificate and ports of its own; leave"
                    + " out the host of --bind, --tls-cert, --tls-key, --tls-port and --kms-port");
        } else if ((core == null) != (behind == null)) {
            throw CommandFailure.usage("with --operator, give both --behind and --core, or neither");
        }
        LabOperator.Builder builder = LabOperator.builder().lab(lab -> configure(lab, address));
        accounts.forEach(name -> OptionParsers.of("--account", name, builder::user));
        OptionParsers.ifGiven("--core", core, text -> builder.core(OptionParsers.address(text, 5060)));
        String password = terminal.environment.getOrDefault("MCDATA_LOGIN_PASSWORD", "");
        try (LabOperator running = (password.isEmpty() ? builder : builder.loginPassword(password)).start()) {
            JoiningLines lines = new JoiningLines(
                    running,
                    writeCa(running.certificatePem()),
                    Optional.of(running.loginPassword())
                            .filter(any -> password.isEmpty())
                            .map(made -> write(null, ".password", made, "the login password")),
                    core != null);
            CompletableFuture<Void> stop = terminal.stopRequested();
            terminal.print(json ? List.of(lines.toJson().toString()) : lines.toText());
            stop.join();
        }
    }

    private Optional<String> token() {
        return Optional.ofNullable(terminal.environment.get("MCDATA_TOKEN"))
                .filter(token -> !token.isBlank())
                .map(String::strip);
    }

    private @Nullable LabKms startKms(InetSocketAddress address) {
        if (!withKms && kmsPort == null && caFile == null && transportKeyFile == null) {
            return null;
        }
        LabKms.Builder builder = LabKms.builder()
                .address(new InetSocketAddress(address.getAddress(), portAbove(address, 2, "--kms-port", kmsPort)));
        token().ifPresent(builder::token);
        Optional.ofNullable(transportKeyFile).map(KeyOptions::transportKeys).ifPresent(builder::transportKeys);
        if (certificate != null) {
            builder.tls(OwnCertificate.read(certificate, requireNonNullElse(key, certificate))
                    .labContext());
        }
        return builder.start();
    }

    private static int portAbove(InetSocketAddress address, int step, String flag, @Nullable String given) {
        String next = Integer.toString(address.getPort() == 0 ? 0 : address.getPort() + step);
        return OptionParsers.of(flag, requireNonNullElse(given, next), n -> OptionParsers.number(n, 0, 0xFFFF));
    }

    private Path writeCa(String pem) {
        return write(caFile, ".pem", pem, "the KMS's certificate");
    }

    /** Writes the named file, or else a temporary file that only its owner can read and that ends with the process. */
    private static Path write(@Nullable Path named, String suffix, String text, String what) {
        try {
            Path file = named == null ? Files.createTempFile("mcdata-lab-", suffix) : named;
            if (named == null) {
                file.toFile().deleteOnExit();
            }
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw CommandFailure.badInput("cannot write " + what + " to " + e.getMessage());
        }
    }

    private LabBuilder configure(LabBuilder builder, InetSocketAddress address) {
        builder.address(address)
                .requireAffiliation(strict)
                .log(terminal::note)
                .contentPort(OptionParsers.of("--content-port", contentPort, n -> OptionParsers.number(n, 0, 0xFFFF)))
                .maxFileSize(OptionParsers.of("--max-file", maxFile, OptionParsers::size))
                .tdc2(OptionParsers.of("--tdc2", tdc2, OptionParsers::seconds))
                .tdc1(OptionParsers.of("--tdc1", tdc1, OptionParsers::seconds))
                .maxPayloadSize(OptionParsers.of(
                        "--max-payload", maxPayload, n -> OptionParsers.number(n, 1, Payload.MAX_SIZE)));
        OptionParsers.of("--digest", digest, algorithm -> builder.digest(algorithm, !noQop));
        OptionParsers.ifGiven(
                "--xml-protection", xmlProtection, text -> builder.xmlProtection(OptionParsers.xmlProtection(text)));
        faults.forEach(fault -> builder.misbehave(OptionParsers.of("--misbehave", fault, OptionParsers::fault)));
        for (String group : groups) {
            String[] sides = group.split("=(?=\\s*\\w+:|$)", 2);
            String[] members = sides.length == 1 ? new String[0] : sides[1].split(",", -1);
            OptionParsers.of("--group", sides[0], id -> builder.group(id, members));
        }
        String password = passwordFile == null
                ? terminal.environment.getOrDefault("MCDATA_PASSWORD", "")
                : Inputs.secret(passwordFile);
        if (!password.isEmpty()) {
            builder.password(password);
        }
        KeyOptions.files(Optional.ofNullable(keyFile), List.of(), List.of()).forEach(builder::keys);
        if (behind != null) {
            builder.behind(OptionParsers.of("--behind", behind, text -> OptionParsers.address(text, 5060)));
        }
        if (certificate != null) {
            builder.tls(
                    OwnCertificate.read(certificate, requireNonNullElse(key, certificate))
                            .labContext(),
                    portAbove(address, 1, "--tls-port", tlsPort));
        } else if (key != null || tlsPort != null) {
            throw CommandFailure.usage("--tls-key and --tls-port need --tls-cert");
        }
        return trace ? builder.trace(terminal::trace) : builder;
    }
}
