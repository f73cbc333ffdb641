package io.mcdata.cli.internal.io;

import io.mcdata.cli.internal.io.CommandFailure.Exit;
import io.mcdata.core.SendResult;
import io.mcdata.security.AccessTokenException;
import io.mcdata.sip.ConnectFailedException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Gives each way in which signing on or sending can fail its exit code, and the next step for the user. */
public final class FailureAdvice {
    private static final String CHECK_SERVER = "Check --server and --transport, and that the server is running.";
    private static final String CHECK_TOKEN = "Check MCDATA_TOKEN or --token-file.";

    /** An HTTPS server that misses a client certificate may just close the connection, which shows no cause. */
    private static final String IF_HTTPS_ASKS = " If it asks for a client certificate, check --tls-cert.";

    private static final String CHECK_KMS = "Check --kms, and that the KMS is running." + IF_HTTPS_ASKS;
    private static final String CHECK_CONTENT_SERVER =
            "Check --content-server and --ca-file, or try --msrp." + IF_HTTPS_ASKS;

    /**
     * Advice for causes that the library names only in words, and that have the same cure at every step. The first
     * entry whose words occur in the cause is used.
     */
    private static final List<Map.Entry<String, String>> BY_WORDS = List.of(
            Map.entry("client certificate, and none was presented", "Give yours with --tls-cert and --tls-key."),
            Map.entry("certificate_required", "Give your certificate with --tls-cert and --tls-key."),
            Map.entry("client certificate", "Check --tls-cert, and that the server trusts the CA that issued it."),
            Map.entry("in the DNS: ", "Check --domain and --dns-server, or name the SIP core with --server."),
            Map.entry("the core demands IPsec", "No option of this command helps."),
            Map.entry("the core demands", "Give --transport tls, or ask the operator for TLS access."),
            Map.entry(
                    "needs AKA keys",
                    "Give them with --aka-file. Ask the operator for digest access if you have none."),
            Map.entry(
                    "has a wrong MAC", "Check k and opc in --aka-file, that op is not given as opc, and --auth-user."),
            Map.entry("AKA sequence number in", "Name a file that can be written as sqn-file in --aka-file."),
            Map.entry("AKA response", "Check --auth-user, and that the operator has enabled this subscriber."),
            Map.entry("AKA challenge", "Tell the operator; --trace shows the exchange."),
            Map.entry("(rspauth)", "Check that this is the operator's server; --trace shows the exchange."),
            Map.entry(
                    "group management server has sent no key",
                    "Ask the operator for the group's key; 'mcdata check xcap-diff group-key' tests its delivery."),
            Map.entry("is not among the allowed realms", "If that realm is your operator's, add it with --realm."),
            Map.entry(
                    "which this client lacks",
                    "Ask the operator for digest authentication with MD5, SHA-256 or SHA-512-256."),
            Map.entry("no challenge", "Ask the operator how this server authenticates; --trace shows the exchange."));

    private FailureAdvice() {}

    public static CommandFailure of(ConnectFailedException failure) {
        if (failure.getCause() instanceof AccessTokenException noToken) {
            return LoginAdvice.of(noToken);
        }
        String cause = String.valueOf(failure.getMessage());
        if (cause.startsWith("cannot fetch the ")) {
            return byWords(ofDocument(failure.reason(), cause));
        }
        boolean kms = cause.contains("the KMS at ");
        boolean authorisation = cause.startsWith("service auth");
        return byWords(
                switch (failure.reason()) {
                    case UNREACHABLE, INTERRUPTED ->
                        new CommandFailure(Exit.UNREACHABLE, cause, kms ? CHECK_KMS : CHECK_SERVER);
                    case TLS -> new CommandFailure(Exit.UNREACHABLE, cause, forTls(cause, kms));
                    case AUTHENTICATION -> ofAuthentication(cause, kms);
                    case KEYS ->
                        authorisation
                                ? new CommandFailure(
                                        Exit.REFUSED,
                                        cause,
                                        "Check --csk-recipient; if the server takes no CSK, give --no-csk-upload.")
                                : new CommandFailure(
                                        Exit.BAD_INPUT, cause, "Check --id against the keys, and the clock.");
                    case REFUSED ->
                        new CommandFailure(Exit.REFUSED, cause, forRefusedSignOn(cause, kms, authorisation));
                });
    }

    /** The UE initial configuration is at the user's own URL, and the other documents are where that document says. */
    private static CommandFailure ofDocument(ConnectFailedException.Reason reason, String cause) {
        boolean initial = cause.startsWith("cannot fetch the UE initial configuration");
        String check = initial ? "Check --ue-config" : "Check the XCAP root that 'mcdata config' shows";
        return switch (reason) {
            case TLS ->
                new CommandFailure(
                        Exit.UNREACHABLE, cause, "Give the document server's CA as --ca-file." + IF_HTTPS_ASKS);
            case UNREACHABLE, INTERRUPTED ->
                new CommandFailure(Exit.UNREACHABLE, cause, check + ", and that the document server is running.");
            case AUTHENTICATION, REFUSED, KEYS ->
                new CommandFailure(
                        reason == ConnectFailedException.Reason.AUTHENTICATION ? Exit.AUTHENTICATION : Exit.REFUSED,
                        cause,
                        check + (initial ? "." : ", and that the token has the configuration management scope."));
        };
    }

    private static String forTls(String cause, boolean kms) {
        if (cause.contains("its certificate is not for")) {
            return "Use a name that the certificate has in --server, or give the name to expect as --tls-server-name.";
        }
        return "Give the server's CA as --ca-file, and name the server in " + (kms ? "--kms" : "--server")
                + " as its certificate does." + (kms ? IF_HTTPS_ASKS : "");
    }

    private static CommandFailure ofAuthentication(String cause, boolean kms) {
        if (kms) {
            return new CommandFailure(
                    Exit.AUTHENTICATION,
                    cause,
                    "Check MCDATA_KMS_TOKEN or --kms-token-file; without them, MCDATA_TOKEN or --token-file."
                            + " A login needs the key management scope.");
        }
        return cause.contains("password")
                ? ofPassword(cause)
                : new CommandFailure(Exit.AUTHENTICATION, cause, CHECK_TOKEN);
    }

    private static CommandFailure ofPassword(String cause) {
        return new CommandFailure(
                        Exit.AUTHENTICATION, cause, "Set MCDATA_PASSWORD or --password-file, and check --auth-user.")
                .about(CommandFailure.Topic.PASSWORD);
    }

    private static String forRefusedSignOn(String cause, boolean kms, boolean authorisation) {
        if (kms) {
            return "Check --kms and --id.";
        }
        if (cause.matches(".*refused: (477|500|502|503) .*")) {
            return "The server is away or overloaded. Try again later, or name another with --fallback-server.";
        }
        return forMoveToTcp(cause)
                + (authorisation
                        ? "Check --psi; if the server lacks this step, give --authorisation none."
                        : "Check --user; --trace shows the exchange.");
    }

    /**
     * Returns advice about the move from UDP to TCP. Most requests move, so the move is blamed only for a refusal that
     * has no MCData warning.
     */
    private static String forMoveToTcp(String cause) {
        return cause.contains("went by TCP") && !cause.contains(", warning ")
                ? "A core that knows its users by the flow that registered needs --transport tcp or --udp-limit never. "
                : "";
    }

    /** Creates the failure for a message's result that is not accepted. */
    public static CommandFailure of(SendResult result) {
        String cause = result.toString();
        if (result instanceof SendResult.NotSent notSent) {
            return byWords(ofNotSent(notSent.obstacle(), cause));
        }
        if (result instanceof SendResult.Refused refused) {
            return byWords(ofRefusal(refused.sipStatus(), cause));
        }
        return result instanceof SendResult.Queued
                ? new CommandFailure(Exit.UNCONFIRMED, cause, "The next send or listen with this --store sends it.")
                : byWords(new CommandFailure(
                        Exit.UNCONFIRMED, cause, "It may have arrived; --trace shows the exchange."));
    }

    private static CommandFailure ofNotSent(SendResult.Obstacle obstacle, String cause) {
        return switch (obstacle) {
            case NO_KEY ->
                new CommandFailure(
                        Exit.BAD_INPUT, cause, "Give a key with --kms, --kms-file, --key-file or --gmk-file.");
            case NO_ADDRESS -> new CommandFailure(Exit.BAD_INPUT, cause, "Give it with --peer ID=ADDRESS.");
            case NOT_ALLOWED -> new CommandFailure(Exit.REFUSED, cause, "");
            case TOO_LARGE -> new CommandFailure(Exit.BAD_INPUT, cause, "Shorten it, or send it in pieces.");
            case UNREADABLE -> CommandFailure.badInput(cause);
            case NO_CONNECTION ->
                new CommandFailure(
                        Exit.UNREACHABLE,
                        cause,
                        "SIP works, but MSRP does not: check that no firewall blocks the server's MSRP port."
                                + " A larger --max-payload keeps a message in SIP.");
            case UNSUPPORTED ->
                new CommandFailure(
                        Exit.REFUSED,
                        cause,
                        cause.contains("payload limit")
                                ? "Raise --max-payload, so that the message needs no MSRP."
                                : "The server lacks this service; check shows which services it has.");
            case EXPIRED ->
                new CommandFailure(
                        Exit.UNREACHABLE,
                        cause,
                        "It never left, so it is safe to send again. Check that the server is running, or give a longer"
                                + " --expires.");
            default -> new CommandFailure(Exit.UNREACHABLE, cause, CHECK_SERVER);
        };
    }

    private static CommandFailure ofRefusal(int status, String cause) {
        return switch (status) {
            case 401, 407 -> ofPassword(cause);
            case 413, 513 ->
                new CommandFailure(
                        Exit.REFUSED,
                        cause,
                        "It is too large for the server or the recipient. Shorten it, or send it with --file.");
            case 477, 500, 502, 503 ->
                new CommandFailure(
                        Exit.REFUSED,
                        cause,
                        "The MCData server is away or overloaded, or cannot reach the recipient. With --expires, send"
                                + " keeps trying for that long.");
            case 606 ->
                new CommandFailure(
                                Exit.REFUSED,
                                cause,
                                "The recipient could not open it. Check that both ends have the same KMS or key, and"
                                        + " that both clocks are right.")
                        .about(CommandFailure.Topic.PROTECTION);
            default ->
                new CommandFailure(
                        Exit.REFUSED,
                        cause,
                        forMoveToTcp(cause)
                                + "Check --psi and that the recipient is signed on; --trace shows the exchange.");
        };
    }

    /** Creates the failure for a file's result that is not accepted. */
    public static CommandFailure ofFile(SendResult result) {
        String cause = result.toString();
        CommandFailure usual = of(result);
        if (result instanceof SendResult.Refused refused) {
            int status = refused.sipStatus();
            if (cause.contains("the content server answered")) {
                return status == 401 || status == 403
                        ? new CommandFailure(Exit.AUTHENTICATION, cause, CHECK_TOKEN)
                        : new CommandFailure(Exit.REFUSED, cause, "Check the file's size, and --content-server.");
            }
            if (status == 413) {
                return new CommandFailure(
                        Exit.REFUSED, cause, "The file is too large for the server or the recipient.");
            }
        }
        return byWords(forFile(result, usual)
                .map(advice -> new CommandFailure(usual.exit, cause, advice))
                .orElse(usual));
    }

    private static Optional<String> forFile(SendResult result, CommandFailure usual) {
        String cause = result.toString();
        if (cause.contains("asserted") || cause.contains("Asserted")) {
            return Optional.of("Give --content-server, or believe the answer with --trust-discovery.");
        }
        if (cause.contains("content server")) {
            return Optional.of(CHECK_CONTENT_SERVER);
        }
        if (result instanceof SendResult.NotSent && cause.contains("MSRP")) {
            return Optional.of("Check that the server has MSRP and that no firewall blocks it, or leave out --msrp.");
        }
        return Optional.of(CHECK_CONTENT_SERVER).filter(any -> usual.exit == Exit.UNREACHABLE);
    }

    /** Replaces the failure's advice if its text names a cause in {@link #BY_WORDS}. */
    private static CommandFailure byWords(CommandFailure usual) {
        String cause = String.valueOf(usual.getMessage());
        return BY_WORDS.stream()
                .filter(known -> cause.contains(known.getKey()))
                .findFirst()
                .map(known -> new CommandFailure(usual.exit, cause, known.getValue()))
                .orElse(usual);
    }
}
