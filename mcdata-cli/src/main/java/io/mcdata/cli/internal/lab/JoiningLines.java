package io.mcdata.cli.internal.lab;

import io.mcdata.cli.internal.io.Json;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.testkit.LabOperator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The command lines that join the lab's operator.
 *
 * @param passwordFile holds the login password, unless the environment does
 * @param byTcp whether the domain leads to another SIP core by TCP, and not to the lab by TLS
 */
public record JoiningLines(LabOperator operator, Path caFile, Optional<Path> passwordFile, boolean byTcp) {
    List<String> toText() {
        return List.of(
                "operator " + LabOperator.DOMAIN + " on loopback, with its UE initial configuration at "
                        + operator.initialConfigurationUrl(),
                "to join it, run each line in a terminal of its own, with the same passwords in the environment:",
                forShell(listen()),
                forShell(send()));
    }

    Json toJson() {
        return LabCommand.describe(operator.lab(), Optional.of(operator.kms().url()), Optional.of(caFile))
                .put("ueConfig", operator.initialConfigurationUrl())
                .put("dnsServer", HeaderSyntax.hostPort(operator.dnsServer()))
                .put("listen", listen())
                .put("send", send());
    }

    public List<String> listen() {
        return command("listen", "bob");
    }

    public List<String> send() {
        List<String> words = command("send", "ann");
        words.addAll(List.of("--group", LabOperator.GROUP, "Use gate 2"));
        return words;
    }

    private List<String> command(String command, String name) {
        List<String> words = new ArrayList<>(List.of("mcdata", command));
        words.addAll(List.of("--domain", LabOperator.DOMAIN));
        words.addAll(List.of("--dns-server", HeaderSyntax.hostPort(operator.dnsServer())));
        if (byTcp) {
            words.addAll(List.of("--transport", "tcp"));
        }
        words.addAll(List.of("--ca-file", caFile.toAbsolutePath().toString()));
        words.addAll(List.of("--user", "sip:" + name + "@" + LabOperator.DOMAIN));
        words.addAll(List.of("--ue-config", operator.initialConfigurationUrl().toString()));
        words.addAll(List.of("--login-user", name));
        passwordFile.ifPresent(file -> words.addAll(List.of("--login-password-file", file.toString())));
        words.addAll(List.of("--oauth-client", LabOperator.OAUTH_CLIENT));
        words.addAll(List.of("--redirect-uri", LabOperator.REDIRECT_URI.toString()));
        return words;
    }

    /** Joins the words as a POSIX shell reads them back. */
    private static String forShell(List<String> words) {
        return words.stream()
                .map(word -> word.matches("[\\w@%+=:,./-]++") ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
    }
}
