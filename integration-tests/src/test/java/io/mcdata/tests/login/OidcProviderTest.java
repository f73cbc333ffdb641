package io.mcdata.tests.login;

import static io.mcdata.security.AccessTokenException.Reason.AUTHENTICATION;
import static io.mcdata.security.AccessTokenException.Reason.REFUSED;
import static io.mcdata.security.AccessTokenException.Reason.UNREACHABLE;
import static io.mcdata.tests.login.LabLogins.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.settings.Pem;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.oidc.OidcLoginBuilder;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.SignOnData;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.ManualClock;
import io.mcdata.testkit.internal.tls.TlsContexts;
import java.io.RandomAccessFile;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Logins at oidc-provider, an OpenID Connect server that we did not write. {@code .ci/run} installs it from npm. */
class OidcProviderTest {
    private static final int REFRESHES = 15;

    @TempDir
    static Path home;

    private static Child provider;
    private static URI issuer;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        String node = Prerequisites.program("node");
        Path modules = Path.of(
                System.getenv().getOrDefault("XDG_CACHE_HOME", System.getenv("HOME") + "/.cache"),
                "mcdata-tests",
                "node_modules");
        Prerequisites.require(Files.exists(modules.resolve("oidc-provider")), "oidc-provider is not in " + modules);
        Files.createSymbolicLink(home.resolve("node_modules"), modules);
        Files.copy(SignOnData.path("judges/idms.mjs"), home.resolve("idms.mjs"));
        Files.writeString(
                home.resolve("cert.pem"), TestCertificate.forLoopback().certificatePem());
        Files.writeString(home.resolve("key.pem"), TestCertificate.forLoopback().keyPem());
        int port = Ports.free();
        issuer = URI.create("https://127.0.0.1:" + port);
        provider = new Child(
                home, Map.of(), List.of(node, "idms.mjs", String.valueOf(port), "cert.pem", "key.pem", "600"));
        provider.awaitUntil(() -> provider.out().contains("ready"));
    }

    @AfterAll
    static void stop() throws Exception {
        if (provider != null) {
            provider.close();
        }
    }

    private static OidcLoginBuilder client(Path certificate, Path tokens) throws Exception {
        return OidcLogin.builder()
                .sslContext(TlsContexts.of(null, List.copyOf(Pem.certificates(certificate))))
                .clientId("mcdata")
                .redirectUri(LabLogins.REDIRECT)
                .user("ben")
                .timeout(Duration.ofSeconds(30))
                .tokenFile(tokens);
    }

    private OidcLoginBuilder ben() throws Exception {
        return client(home.resolve("cert.pem"), folder.resolve("tokens.json")).issuer(issuer);
    }

    @Test
    void logsInWithACheckedSignatureAndRefreshesInTime() throws Exception {
        ManualClock clock = new ManualClock(Instant.now());
        try (OidcLogin login = ben().password(() -> "secret").scheduler(clock).build()) {
            assertThat(login.mcDataId()).contains("sip:ben@example.org");
            assertThat(login.renewIn()).contains(Duration.ofSeconds(450));
        }
        try (OidcLogin withoutPassword = ben().scheduler(clock).build()) {
            String first = withoutPassword.get();
            clock.advance(Duration.ofSeconds(450));

            assertThat(withoutPassword.get()).isNotEqualTo(first);
        }
    }

    @Test
    void logsInAtGivenEndpoints() throws Exception {
        try (OidcLogin login = client(home.resolve("cert.pem"), folder.resolve("tokens.json"))
                .endpoints(issuer.resolve("/auth"), issuer.resolve("/token"))
                .password(() -> "secret")
                .build()) {
            assertThat(login.mcDataId()).contains("sip:ben@example.org");
        }
    }

    @Test
    void namesAWrongPasswordAndAnUnknownClient() throws Exception {
        try (OidcLogin wrong = ben().password(() -> "wrong").build();
                OidcLogin unknown =
                        ben().password(() -> "secret").clientId("other").build()) {
            assertFails(wrong::get, AUTHENTICATION, "did not accept the password for ben");
            assertFails(unknown::get, REFUSED, "client ID");
        }
    }

    /** This also shows that the provider would notice a race in the next test. */
    @Test
    void aRefreshTokenThatACrashLeftStaleIsRefusedAndThePasswordMendsIt() throws Exception {
        byte[] stale;
        try (OidcLogin crashing = ben().password(() -> "secret").build()) {
            crashing.logIn();
            stale = Files.readAllBytes(folder.resolve("tokens.json"));
            assertThat(crashing.refresh()).isTrue();
        }
        Files.write(folder.resolve("tokens.json"), stale);
        try (OidcLogin restarted = ben().password(() -> "secret").build()) {
            String old = restarted.get();
            assertFails(restarted::refresh, REFUSED, "refused the refresh token");
            restarted.refused(old);

            assertThat(restarted.get()).isNotEqualTo(old);
            assertThat(restarted.refresh()).isTrue();
        }
    }

    @Test
    void twoProcessesRotateOneRefreshToken() throws Exception {
        try (OidcLogin login = ben().password(() -> "secret").build()) {
            login.logIn();
            String[] arguments = {issuer.toString(), home.resolve("cert.pem").toString()};
            try (Child first = Child.java(folder, Map.of(), Refresher.class, arguments);
                    Child second = Child.java(folder, Map.of(), Refresher.class, arguments)) {
                first.awaitText("waiting");
                second.awaitText("waiting");
                first.closeStdin();
                second.closeStdin();

                assertThat((first.succeeded() + second.succeeded()).lines().filter("true"::equals))
                        .hasSize(2 * REFRESHES);
            }
            assertThat(login.refresh()).isTrue();
        }
    }

    @Test
    void aLockThatIsNeverReleasedIsGivenUpAndDiesWithItsProcess() throws Exception {
        try (Child holder = Child.java(folder, Map.of(), LockHolder.class);
                OidcLogin impatient = ben().timeout(Duration.ofMillis(20)).build();
                OidcLogin login = ben().password(() -> "secret").build()) {
            holder.awaitText("locked");
            assertFails(impatient::get, UNREACHABLE, "another process has held the lock");
            holder.kill();

            assertThat(login.mcDataId()).contains("sip:ben@example.org");
        }
    }

    /** Holds the token file's lock until its stdin ends. */
    static final class LockHolder {
        public static void main(String[] arguments) throws Exception {
            try (RandomAccessFile file = new RandomAccessFile("tokens.json.lock", "rw")) {
                file.getChannel().lock();
                System.out.println("locked");
                System.in.readAllBytes();
            }
        }
    }

    /** Refreshes as fast as it can, from the moment at which its stdin ends. It has no password to fall back on. */
    static final class Refresher {
        public static void main(String[] arguments) throws Exception {
            try (OidcLogin login = client(Path.of(arguments[1]), Path.of("tokens.json"))
                    .issuer(URI.create(arguments[0]))
                    .build()) {
                login.refresh();
                System.out.println("waiting");
                System.in.readAllBytes();
                for (int n = 0; n < REFRESHES; n++) {
                    System.out.println(login.refresh());
                }
            }
        }
    }
}
