package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.LayeredSettings;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Declares the flags that every client command shares. */
public final class ClientFlags {
    final CommandLine.Model.CommandSpec spec;

    /** Attaches the owner to the flags, so that {@link ClientOptions#of} can find the owner from a command. */
    ClientFlags(@Nullable ClientOptions owner) {
        spec = CommandLine.Model.CommandSpec.wrapWithoutInspection(owner);
        addLinkAndIdentity();
        addOperator();
        addLogin();
        addKeysAndSignOn();
        addMessagesAndOutput();
    }

    private void addLinkAndIdentity() {
        add("server", "HOST:PORT", "The SIP core. The port defaults to 5060, or 5061 for TLS.");
        add("domain", "NAME", "Find the SIP core by this domain's NAPTR and SRV records, in place of --server.");
        add("dns-server", "ADDRESS:PORT", "The DNS server to ask for --domain. The default is the system's.");
        add("fallback-server", "HOST:PORT", "A server to try when that one fails. Repeatable.");
        add(
                "transport",
                "tcp|udp|tls",
                "TCP by default. With --domain, TLS if there is a token, or else the DNS chooses.");
        add("ca-file", "PEM", "The CAs to trust for TLS, the KMS and HTTPS, in place of the JVM's.");
        add("tls-cert", "PEM", "Your own certificate and its chain, for a server that asks for one.");
        add("tls-key", "PEM", "The key of that certificate, unless it is in the same file.");
        add("tls-server-name", "NAME", "The name that the SIP core's certificate must have. The default is its host.");
        add("udp-limit", "OCTETS|never", "On UDP, a larger request goes by TCP. The default is 1300.");
        add("no-listen", "", "Open no TCP port for SIP: take requests only over your own connection, or by UDP.");
        add("user", "SIP-URI", "Your public identity.");
        add("id", "MCDATA-ID", "Your MCData ID, if it differs.");
        add("psi", "SIP-URI", "The participating MCData function, unless --ue-config names it.");
        add("server-identity", "SIP-URI", "A further identity under which the server sends requests. Repeatable.");
        add("password-file", "FILE", "Holds the digest password. Or set MCDATA_PASSWORD.");
        add(
                "auth-user",
                "NAME",
                "The digest user name, by default the user part of --user. With @, an IMS private identity.");
        add("home-domain", "NAME", "The domain to which REGISTER is addressed. The default is the domain of --user.");
        add("aka-file", "FILE", "Holds k, and opc or op, in hex, for IMS AKA.");
        add("realm", "NAME", "Answer digest challenges only from this realm. Repeatable.");
        add("header", "'NAME: VALUE'", "Add this header to your SIP requests. Repeatable.");
        add("client-id", "URN", "The MCData client ID. The default is made from the instance ID.");
        add(
                "instance-id",
                "UUID",
                "This device's SIP instance ID. By default --store keeps one, or it is new each run.");
        add("no-register", "", "Skip REGISTER.");
        add("bind", "HOST:PORT", "The local address. By default the system chooses.");
        add("off-network", "", "Use UDP directly, with no server. It needs --id, --bind and --peer.");
        add("peer", "ID=ADDRESS", "Off the network: where a user or a group is. Repeatable.");
        add("no-sds", "GROUP", "Off the network: a group whose AllowedSDS is false. Repeatable.");
        add("send-queued-direct", "", "Off the network: also send what --store holds queued for the server.");
    }

    private void addOperator() {
        add("ue-config", "FILE|URL", "The operator's UE initial configuration, which names its servers and documents.");
        add("document-dir", "DIR", "Where the documents' last good copies are kept. By default in the state folder.");
        add("cms-root", "URL", "The XCAP root of the configuration documents, in place of the operator's.");
        add("gms-root", "URL", "The XCAP root of the group documents, in place of the operator's.");
        add("cms-psi", "SIP-URI", "Where to subscribe to changes of the configuration documents.");
        add("ue-id", "URN", "This device's ID for its UE configuration. The default is the instance ID.");
        add("no-http-proxy", "", "Connect directly although the operator names an HTTP proxy.");
        add("no-local-checks", "", "For testers: also send what the operator's documents forbid.");
        add("xml-protection", "none|encrypt|sign|both", "By default as the documents say, and without them none.");
    }

    private void addLogin() {
        add("login-user", "NAME", "Log in at the identity server under this name, to get the tokens.");
        add("login-password-file", "FILE", "Holds the password for that login. Or set MCDATA_LOGIN_PASSWORD.");
        add("oauth-client", "ID", "The OAuth client ID, as registered with the operator.");
        add("redirect-uri", "URI", "That client's redirect URI, as registered.");
        add("issuer", "URL", "The identity server's issuer. It gives the endpoints, and the keys for the ID token.");
        add("auth-endpoint", "URL", "The identity server's authorisation endpoint.");
        add("token-endpoint", "URL", "The identity server's token endpoint.");
        add("oauth-scopes", "LIST", "The scopes to ask for beside openid. The default is MCData's four.");
        add("oauth-acr", "VALUE", "The way of authenticating to ask for. The default is 3gpp:acr:password.");
        add("oauth-secret-file", "FILE", "Holds the OAuth client's secret, if any. Or set MCDATA_OAUTH_SECRET.");
        add("login-file", "FILE|none", "Where a login's tokens are kept. By default in ~/.local/state/mcdata.");
    }

    private void addKeysAndSignOn() {
        add("key-file", "FILE", "Pre-shared keys: ID, key and optionally the peer or group, one a line.");
        add("kms-file", "FILE", "A KMS response, with a certificate or your keys. Repeatable.");
        add("kms", "URL", "A KMS to get your keys from.");
        add("token-file", "FILE", "Holds the access token, and is read again for each renewal. Or set MCDATA_TOKEN.");
        add("transport-key-file", "FILE", "The TrK and InK that you share with the KMS. New keys are saved to it.");
        add("kms-token-file", "FILE", "Holds a token for the KMS alone. Or set MCDATA_KMS_TOKEN.");
        add("authorisation", "publish|register|none", "How the token goes to the server. PUBLISH by default.");
        add("user-profile-index", "N", "Which of your user profiles the server is to apply: 0, or 1 with --ue-config.");
        add("clear-signalling", "", "Never protect signalling, for a server that cannot open it.");
        add("no-csk-upload", "", "Send no CSK with the token.");
        add("csk-recipient", "URI", "The server's identity for the CSK, if it is not the PSI.");
        add("affiliate", "GROUP", "Affiliate to this group. Repeatable.");
        add("alias", "URI", "Activate this functional alias; send goes out as the first. Repeatable.");
        add("no-subscribe", "", "Do not subscribe to the outcome of --affiliate and --alias.");
        add("keep-affiliations", "", "Leave groups, aliases and the authorisation in place at the end.");
        add("keep-alive", "SECONDS", "How often to test the link. The default is 30; 0 is never.");
    }

    private void addMessagesAndOutput() {
        add("store", "FILE", "Keep messages and the outbox in this SQLite file.");
        add("retention", "DAYS", "Delete stored messages after this long. By default none is.");
        add(
                "gmk-file",
                "FILE",
                "Your group keys: an I_MESSAGE (binary, base64 or hex) or a GKTP document. Repeatable.");
        add("gms", "URI", "The group management server whose group keys you take.");
        add("require-secure", "", "Refuse clear messages, and send none.");
        add("dialect", "NAME", "standard, openmcx, cims or vectorcore; switches may follow, after commas.");
        add("max-payload", "OCTETS", "The most to send by SIP MESSAGE; more goes by MSRP. The default is 1000.");
        add(
                "content-server",
                "URL",
                "Where to upload, and a host to download from. By default the server is asked. Repeatable.");
        add(
                "resource-priorities",
                "E,P,N",
                "The Resource-Priority of a session in an emergency, in imminent peril and normally.");
        add("trust-discovery", "", "Believe a content server's address that comes without P-Asserted-Identity.");
        add("download-dir", "DIR", "Where listen saves files. Without it none is downloaded.");
        add("max-download", "SIZE", "The largest file to take, such as 500M. The default is 1G.");
        add("timeout", "SECONDS", "How long each wait may take. The default is 32.");
        add("profile", "FILE", "A properties file of these options. MCDATA_<OPTION> sets one too.");
        add("trace", "", "Print SIP on stderr, with secrets masked.");
        add("pcap", "FILE", "Record the SIP for Wireshark, with secrets masked.");
        add("json", "", "Print one JSON object a line.");
    }

    void addForCheck() {
        add("group", "ID", "A group that has both users. Without it the group's scenarios are skipped.");
        add("second-user", "SIP-URI", "The second user. Required.");
        add("second-id", "MCDATA-ID", "Their MCData ID, if it differs.");
        add("second-auth-user", "NAME", "Their digest user name.");
        add("second-client-id", "URN", "Their MCData client ID.");
        add("second-instance-id", "UUID", "Their SIP instance ID.");
        add("second-ue-id", "URN", "Their device's ID for its UE configuration.");
        add("second-tls-cert", "PEM", "Their certificate, if it differs.");
        add("second-tls-key", "PEM", "The key of that certificate, unless it is in the same file.");
        add("second-password-file", "FILE", "Their password, if it differs. Or set MCDATA_SECOND_PASSWORD.");
        add("second-login-user", "NAME", "Their name at the identity server.");
        add("second-login-password-file", "FILE", "Their login password. Or set MCDATA_SECOND_LOGIN_PASSWORD.");
        add("second-token-file", "FILE", "Their token, if it differs. Or set MCDATA_SECOND_TOKEN.");
        add("second-transport-key-file", "FILE", "Their transport keys for the KMS, if it wants any.");
        add("second-kms-token-file", "FILE", "Their KMS token, if it differs. Or set MCDATA_SECOND_KMS_TOKEN.");
    }

    private void add(String key, String label, String description) {
        spec.addOption(CommandLine.Model.OptionSpec.builder("--" + key)
                .type(
                        label.isEmpty()
                                ? boolean.class
                                : LayeredSettings.REPEATABLE.contains(key) ? String[].class : String.class)
                .paramLabel(label.isEmpty() ? "BOOLEAN" : label)
                .description(description)
                .build());
    }

    /** Returns the flags that were given, by their names without the dashes. */
    Map<String, String> given() {
        Map<String, String> flags = new HashMap<>();
        for (CommandLine.Model.OptionSpec option : spec.options()) {
            String key = option.longestName().substring(2);
            if (key.equals("header")) {
                option.originalStringValues().forEach(ClientFlags::checkIsOneLine);
            }
            if (!option.originalStringValues().isEmpty()) {
                flags.put(
                        key,
                        option.<Object>getValue() instanceof String[] several
                                ? String.join("\n", several)
                                : option.<Object>getValue().toString());
            }
        }
        return flags;
    }

    /** The values of a repeated flag are kept one on each line, so a line end would pass for a second header. */
    private static void checkIsOneLine(String header) {
        if (header.contains("\n") || header.contains("\r")) {
            throw CommandFailure.usage("--header: a header cannot hold a line end; give the flag once for each header");
        } else if (header.isBlank()) {
            throw CommandFailure.usage("--header: expected 'Name: value', but the argument is empty");
        }
    }

    /** The names of the settings that a profile may hold. */
    public static Set<String> names() {
        ClientFlags all = new ClientFlags(null);
        all.addForCheck();
        return all.spec.options().stream()
                .map(option -> option.longestName().substring(2))
                .collect(Collectors.toSet());
    }
}
