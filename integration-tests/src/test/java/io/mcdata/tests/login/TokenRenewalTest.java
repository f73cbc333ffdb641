package io.mcdata.tests.login;

import static io.mcdata.security.AccessTokenException.Reason.AUTHENTICATION;
import static io.mcdata.security.AccessTokenException.Reason.REFUSED;
import static io.mcdata.security.AccessTokenException.Reason.UNREACHABLE;
import static io.mcdata.tests.login.LabLogins.ANN;
import static io.mcdata.tests.login.LabLogins.PASSWORD;
import static io.mcdata.tests.login.LabLogins.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.oidc.OidcLogin;
import io.mcdata.oidc.OidcLoginBuilder;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.ManualClock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A login's tokens over time, in memory and in the token file, against the lab's identity server. */
class TokenRenewalTest {
    private final ManualClock clock = new ManualClock(Instant.parse("2026-12-24T00:00:00Z"));
    private final LabIdentityServer server = LabLogins.server().scheduler(clock).start();
    private final List<OidcLogin> logins = new ArrayList<>();

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        logins.forEach(OidcLogin::close);
        server.close();
    }

    private Path file() {
        return folder.resolve("state/tokens.json");
    }

    private OidcLogin open(OidcLoginBuilder builder) {
        logins.add(builder.scheduler(clock).tokenFile(file()).build());
        return logins.get(logins.size() - 1);
    }

    private OidcLogin ann() {
        return open(LabLogins.ann(server));
    }

    private OidcLogin annWithoutPassword() {
        return open(LabLogins.withoutPassword(server));
    }

    @Test
    void logsInOnceAndRefreshesAtThreeQuartersOfTheLifetimeWhateverTheDateIs() {
        OidcLogin login = ann();
        String first = login.get();
        assertThat(server.mcDataIdOf(first)).contains(ANN);
        assertThat(login.mcDataId()).contains(ANN);
        assertThat(login.renewIn()).contains(Duration.ofMinutes(45));

        clock.step(Duration.ofDays(400));
        clock.advance(Duration.ofMinutes(44));
        assertThat(login.get()).isEqualTo(first);
        clock.advance(Duration.ofMinutes(1));

        assertThat(login.get()).isNotEqualTo(first).matches(server::accepts);
        assertThat(List.of(server.passwordTries(), server.refreshes())).containsExactly(1, 1);
        assertThat(login.toString()).doesNotContain(PASSWORD, login.get());
    }

    @Test
    void aWrongPasswordIsSentAgainOnlyWhenItChangesOrAPersonAsks() {
        AtomicReference<String> password = new AtomicReference<>("wrong");
        OidcLogin login = open(LabLogins.ann(server).password(password::get));

        assertFails(login::get, AUTHENTICATION, "did not accept the password for ann");
        assertFails(login::get, AUTHENTICATION, "did not accept the password for ann");
        assertThat(server.passwordTries()).isEqualTo(1);
        assertFails(login::logIn, AUTHENTICATION, "did not accept the password for ann");
        assertThat(server.passwordTries()).isEqualTo(2);

        password.set(PASSWORD);
        assertThat(login.get()).matches(server::accepts);
    }

    @Test
    void aLoginByAnotherProcessEndsTheFailureOfAWrongPassword() {
        OidcLogin login = open(LabLogins.ann(server).password(() -> "wrong"));
        assertFails(login::get, AUTHENTICATION, "did not accept");

        ann().logIn();

        assertThat(login.get()).matches(server::accepts);
    }

    @Test
    void aDeadRefreshTokenLeadsToOneLoginOrAsksForALogin() {
        OidcLogin login = ann();
        login.get();
        server.revokeRefreshTokens();
        clock.advance(Duration.ofHours(1));

        assertFails(annWithoutPassword()::get, AUTHENTICATION, "the saved login has ended for ann");
        assertThat(login.get()).matches(server::accepts);
        assertThat(server.passwordTries()).isEqualTo(2);
    }

    @Test
    void aRefreshOnDemandNeverFallsBackToThePassword() {
        OidcLogin login = ann();
        assertThat(login.refresh()).isFalse();
        login.get();
        assertThat(login.refresh()).isTrue();
        server.refuseRefreshes(true);

        assertFails(login::refresh, REFUSED, "refused the refresh token");
        assertThat(server.issuedTokens()).hasSize(4).contains(login.get());
        assertThat(server.passwordTries()).isEqualTo(1);
    }

    @Test
    void theOldTokenAndTheIdServeWhileTheServerIsDown() {
        String token = ann().get();
        server.close();
        clock.advance(Duration.ofMinutes(48));
        OidcLogin restarted = annWithoutPassword();

        assertThat(restarted.get()).isEqualTo(token);
        assertThat(restarted.renewIn()).contains(Duration.ofMinutes(3));
        clock.advance(Duration.ofDays(30));
        assertFails(restarted::get, UNREACHABLE, "cannot reach the identity server");
        assertThat(annWithoutPassword().mcDataId()).contains(ANN);
    }

    @Test
    void aRefusedTokenIsRenewedOnceAndEndlessRefusalsAreNotFollowed() {
        OidcLogin login = ann();
        String first = login.get();
        assertThat(login.refused(first)).isTrue();
        String second = login.get();
        assertThat(login.refused(first)).isTrue();
        assertThat(login.get()).isEqualTo(second).isNotEqualTo(first);

        assertThat(Stream.generate(() -> login.refused(login.get())).limit(5))
                .containsExactly(true, true, true, true, false);
        clock.advance(Duration.ofMinutes(1));
        assertThat(login.refused(login.get())).isTrue();
    }

    @Test
    void loginsThatShareAFileRefreshOnceBetweenThem() {
        List<OidcLogin> sharing = List.of(ann(), ann(), ann());
        for (int round = 0; round < 3; round++) {
            List<CompletableFuture<String>> tokens = Stream.concat(sharing.stream(), sharing.stream())
                    .map(login -> CompletableFuture.supplyAsync(login, task -> new Thread(task).start()))
                    .toList();
            assertThat(tokens.stream().map(CompletableFuture::join).distinct())
                    .singleElement()
                    .matches(server::accepts);
            clock.advance(Duration.ofMinutes(50));
        }

        assertThat(List.of(server.passwordTries(), server.refreshes())).containsExactly(1, 2);
    }

    @Test
    void aCrashBeforeTheNewTokensAreSavedCostsOneLogin() throws Exception {
        OidcLogin crashing = ann();
        crashing.get();
        byte[] before = Files.readAllBytes(file());
        clock.advance(Duration.ofHours(1));
        crashing.get();
        Files.write(file(), before);
        Files.writeString(file().resolveSibling("tokens.json.new"), "{\"half");

        assertThat(ann().get()).matches(server::accepts);
        assertThat(annWithoutPassword().get()).matches(server::accepts);
        assertThat(server.passwordTries()).isEqualTo(2);
    }

    @Test
    void tokensThatCannotBeSavedAreNotReplacedByTheStaleFile() throws Exception {
        OidcLogin login = ann();
        login.get();
        Files.createDirectories(file().resolveSibling("tokens.json.new").resolve("in the way"));
        for (int round = 0; round < 2; round++) {
            clock.advance(Duration.ofHours(1));
            assertThat(login.get()).matches(server::accepts);
        }

        assertThat(List.of(server.passwordTries(), server.refreshes())).containsExactly(1, 2);
        assertFails(login::logIn, REFUSED, "cannot write the token file");
    }

    @Test
    void aSpentRefreshTokenIsNotLeftForAnotherProcessWhenSavingFails() throws Exception {
        ann().get();
        OidcLogin login = annWithoutPassword();
        Files.createDirectories(file().resolveSibling("tokens.json.new").resolve("in the way"));
        clock.advance(Duration.ofHours(1));
        login.get();

        assertFails(annWithoutPassword()::get, AUTHENTICATION, "the saved login has ended");

        clock.advance(Duration.ofHours(1));
        assertThat(login.get()).matches(server::accepts);
    }

    @Test
    void savedTokensAreRefreshedAfterTheClockIsSetBack() {
        String old = ann().get();
        clock.advance(Duration.ofHours(2));
        clock.step(Duration.ofDays(-1));

        assertThat(annWithoutPassword().get()).isNotEqualTo(old).matches(server::accepts);
    }

    @Test
    void theFileIsItsOwnersAloneAndServesOnlyItsOwnLogin() throws Exception {
        String token = ann().get();
        assertThat(Files.getPosixFilePermissions(file())).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(file()).content().doesNotContain(PASSWORD.strip());

        for (OidcLoginBuilder other : List.of(
                LabLogins.withoutPassword(server).user("ben"),
                LabLogins.withoutPassword(server).clientId("other"),
                LabLogins.withoutPassword(server).scopes("other"),
                LabLogins.withoutPassword(server).issuer(server.issuer().resolve("/other")))) {
            assertFails(open(other)::get, AUTHENTICATION, "there is no saved login");
        }
        assertThat(open(LabLogins.ann(server).user("ben")).mcDataId()).contains("sip:ben@example.org");
        Files.setPosixFilePermissions(file(), PosixFilePermissions.fromString("rw-r--r--"));
        assertThat(annWithoutPassword().get()).isEqualTo(token);
        assertThat(Files.getPosixFilePermissions(file())).isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"my notes", "null", "[]", "{}", "{\"format\":\"mcdata-tokens-1\",\"logins\":[1]}"})
    void anotherKindOfFileIsLeftAlone(String content) throws Exception {
        Files.createDirectories(file().getParent());
        Files.writeString(file(), content);

        assertFails(ann()::get, REFUSED, "is not a token file");
        assertFails(ann()::logIn, REFUSED, "is not a token file");
        assertThat(file()).hasContent(content);
        assertThat(server.passwordTries()).isZero();
    }

    @Test
    void noThreadIsLeftAfterClosing() {
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        OidcLogin login = ann();
        login.get();
        login.close();

        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !before.contains(thread))
                .allMatch(thread -> thread.getName().startsWith("mcdata-lab"));
        assertFails(login::get, UNREACHABLE, "the login is closed");
    }
}
