package io.mcdata.tests.login;

import static io.mcdata.tests.login.LabLogins.ANN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.security.AccessTokenSource;
import io.mcdata.security.KeySource;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.ConnectFailedException.Reason;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.ManualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A client that takes its tokens from a login, at a lab and a KMS that accept only the identity server's tokens. */
class ClientLoginTest {
    private static final String BEN = "sip:ben@example.org";

    private final ManualClock clock = new ManualClock(Instant.now());
    private final LabIdentityServer identity = LabLogins.server()
            .scheduler(clock)
            .tokenLifetime(Duration.ofMinutes(2))
            .start();
    private final List<String> presented = new CopyOnWriteArrayList<>();
    private final Lab lab = Lab.builder()
            .tokens(token -> token.equals("ben") || (presented.add(token) && identity.accepts(token)))
            .requireAuthorisation(true)
            .start();
    private final LabKms kms = LabKms.builder()
            .tls(identity.clientSslContext())
            .tokens(identity::accepts)
            .start();
    private OidcLogin login = LabLogins.ann(identity).scheduler(clock).build();

    @AfterEach
    void close() {
        login.close();
        kms.close();
        lab.close();
        identity.close();
    }

    private McDataClientBuilder ann() {
        return lab.client(ANN).accessToken(login).cskUpload(false);
    }

    private KeySource keys() {
        return KeySource.kms(kms.url(), login, identity.clientSslContext());
    }

    @Test
    void authorisesAgainBeforeTheTokenEndsAndLosesNoMessage() throws Exception {
        List<String> received = new CopyOnWriteArrayList<>();
        try (McDataClient ann = ann().scheduler(clock)
                        .keepAlive(Duration.ZERO)
                        .timeout(Duration.ofMinutes(5))
                        .build();
                McDataClient ben = lab.client(BEN).accessToken(() -> "ben").build()) {
            ben.onMessage(message -> received.add(message.text()));
            ben.connect();
            ann.connect();
            List<ClientState> states = new CopyOnWriteArrayList<>();
            ann.onStateChange(states::add);

            clock.advance(Duration.ofSeconds(90));
            assertThat(ann.send(ShortData.to(BEN).text("during").build())
                            .result()
                            .get(10, TimeUnit.SECONDS))
                    .isInstanceOf(SendResult.Accepted.class);
            await().until(() -> presented.size() == 2);
            ann.send(ShortData.to(BEN).text("after").build());

            await().untilAsserted(() -> assertThat(received).containsExactly("during", "after"));
            assertThat(presented).doesNotHaveDuplicates().allMatch(identity::accepts);
            assertThat(states).noneMatch(state -> state.phase() != ClientState.Phase.ONLINE);
            assertThat(identity.passwordTries()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PUBLISH", "REGISTER"})
    void aTokenThatTheServerRefusesIsRenewedAndSentOnceMore(Authorisation way) throws Exception {
        String revoked = login.get();
        identity.revokeAccessTokens();
        try (McDataClient ann = ann().authorisation(way).build()) {
            ann.connect();

            assertThat(presented).containsExactly(revoked, login.get()).doesNotHaveDuplicates();
        }
    }

    @Test
    void aTokenThatTheKmsRefusesIsRenewedAndSentOnceMore() throws Exception {
        login.get();
        identity.revokeAccessTokens();
        try (McDataClient ann = ann().keys(keys()).build()) {
            ann.connect();

            assertThat(identity.refreshes()).isEqualTo(1);
        }
    }

    @Test
    void aServerThatRefusesEveryTokenGetsTwo() {
        try (Lab refusing = Lab.builder().tokens(token -> !presented.add(token)).start();
                McDataClient ann = refusing.client(ANN).accessToken(login).build()) {
            assertThat(catchThrowableOfType(ConnectFailedException.class, ann::connect)
                            .reason())
                    .isEqualTo(Reason.AUTHENTICATION);
            assertThat(presented).hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWrongPasswordEndsConnectingAndIsNeverSentAgain(boolean withKms) {
        AtomicInteger asked = new AtomicInteger();
        login = LabLogins.ann(identity)
                .password(() -> "wrong".repeat(Math.min(1, asked.incrementAndGet())))
                .build();
        List<Problem> problems = new CopyOnWriteArrayList<>();
        try (McDataClient ann = (withKms ? ann().keys(keys()) : ann()).build()) {
            ConnectFailedException failure = catchThrowableOfType(ConnectFailedException.class, ann::connect);
            assertThat(failure).hasMessage("the identity server did not accept the password for ann");
            assertThat(failure.reason()).isEqualTo(Reason.AUTHENTICATION);

            ann.onProblem(problems::add);
            ann.start();
            await().until(() -> asked.get() >= 3);

            assertThat(identity.passwordTries()).isEqualTo(1);
            assertThat(problems.toString()).contains("did not accept the password for ann");
        }
    }

    @Test
    void aLateSourceIsNoWrongPassword() {
        CompletableFuture<String> late = new CompletableFuture<>();
        AccessTokenSource source = () -> {
            clock.advance(Duration.ofMinutes(1));
            return late.join();
        };
        try (McDataClient ann = ann().accessToken(source)
                .scheduler(clock)
                .keepAlive(Duration.ZERO)
                .build()) {
            ConnectFailedException failure = catchThrowableOfType(ConnectFailedException.class, ann::connect);
            late.complete("late");

            assertThat(failure).hasMessage("no token came from the identity server in time");
            assertThat(failure.reason()).isEqualTo(Reason.UNREACHABLE);
        }
    }

    @Test
    void anIdentityServerThatIsDownIsNoWrongPassword() {
        identity.close();
        try (McDataClient ann = ann().build()) {
            ConnectFailedException failure = catchThrowableOfType(ConnectFailedException.class, ann::connect);

            assertThat(failure).hasMessageContaining("cannot reach the identity server");
            assertThat(failure.reason()).isEqualTo(Reason.UNREACHABLE);
        }
    }
}
