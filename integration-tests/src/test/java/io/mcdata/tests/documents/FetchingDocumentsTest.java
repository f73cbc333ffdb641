package io.mcdata.tests.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.McDataId;
import io.mcdata.security.AccessTokenSource;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.ConnectFailedException.Reason;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.DocumentStatus.State;
import io.mcdata.sip.GroupDocument;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.NamedId;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fetches the documents from the lab while signing on, and starts from copies when the server fails. */
class FetchingDocumentsTest extends DocumentsFixture {
    @TempDir
    private Path folder;

    @BeforeEach
    void startLab() {
        start(Lab.builder().group("sip:police@example.org", BEN), LabDocuments.builder());
    }

    private DocumentOptions keepingCopies() throws Exception {
        return DocumentOptions.of(InitialConfiguration.fetch(
                server.initialConfigurationUrl(), server.clientSslContext(), folder, Duration.ofSeconds(30)));
    }

    private void assertConnectFails(RecordedEvents user, Reason reason, String pattern) {
        assertThatThrownBy(user.client::connect).isInstanceOfSatisfying(ConnectFailedException.class, failure -> {
            assertThat(failure.getMessage()).matches(pattern);
            assertThat(failure.reason()).isEqualTo(reason);
        });
    }

    @Test
    void theApplicationReadsItsGroupsAndTheirMembers() throws Exception {
        RecordedEvents ann = online(builder("ann", options()));

        assertThat(ann.client.documents().groups())
                .extracting(group -> group.id().toString())
                .containsExactly(Lab.EVERYONE, FIRE);
        assertThat(ann.client
                        .documents()
                        .group(FIRE)
                        .flatMap(GroupDocument::members)
                        .orElseThrow())
                .containsExactly(
                        new NamedId(McDataId.of(ANN), Optional.of("Ann")),
                        new NamedId(McDataId.of(BEN), Optional.of("Ben")));
        assertThat(ann.client.documents().statuses())
                .extracting(DocumentStatus::state)
                .hasSize(5)
                .containsOnly(State.CURRENT);
        assertThat(problems(ann)).isEmpty();
    }

    @Test
    void documentsCanBeFetchedWithoutSigningOn() throws Exception {
        RecordedEvents ann = built(builder("ann", options()));

        ann.client.documents().fetch().get();

        assertThat(profileName(ann)).isEqualTo("Lab");
        assertThat(lab.registered()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "service-config|503|UNREACHABLE|service configuration: .* answered 503",
                "user-profile|401|AUTHENTICATION|user profile: .* answered 401: it wants a valid access token",
                "user-profile|403|REFUSED|user profile: .* answered 403: the login lacks the scope or the right",
                "user-profile|302|REFUSED|user profile: .* answered 302, a redirect, which is never followed"
            })
    void withoutACopyAFailureStopsTheSignOn(String path, int status, Reason reason, String text) throws Exception {
        server.answerWith(path, status);
        RecordedEvents ann = built(builder("ann", options()));

        assertConnectFails(ann, reason, "cannot fetch the " + text);
        assertThat(lab.registered()).isEmpty();

        server.answerWith(path, 200);
        ann.client.connect();
        assertThat(profileName(ann)).isEqualTo("Lab");
    }

    @Test
    void anUntrustedServerGetsNoToken() throws Exception {
        RecordedEvents ann = built(builder("ann", options().withSslContext(SSLContext.getDefault())));

        assertConnectFails(ann, Reason.TLS, "cannot fetch the service configuration: TLS with .* trusted CA");
        assertThat(server.requests()).containsExactly("GET /ue.xml: 200");
    }

    @Test
    void aRefusedTokenIsRenewedOnce() throws Exception {
        online(builder("ann", options()).accessToken(new StaleTokenSource()));

        assertThat(server.requests())
                .filteredOn(request -> request.contains("service-config"))
                .extracting(request -> request.substring(request.length() - 3))
                .containsExactly("401", "200");
    }

    @Test
    void aMissingServiceConfigurationIsLookedForUnderItsOtherNameAndReported() throws Exception {
        server.editServiceConfiguration(xml -> "");
        RecordedEvents ann = online(builder("ann", options()));

        assertThat(server.requests()).anyMatch(request -> request.endsWith("/global/service-config.xml: 404"));
        assertThat(status(ann, "service").state()).isEqualTo(State.ABSENT);
        await().until(() -> problems(ann).toString().contains("the server has no service configuration"));
    }

    @Test
    void aGroupWhoseMembersAreWithheldComesWithoutThem() throws Exception {
        server.answerWith("byGroupID", 403);

        GroupDocument fire =
                online(builder("ann", options())).client.documents().group(FIRE).orElseThrow();

        assertThat(fire.members()).isEmpty();
        assertThat(fire.name()).contains("Fire");
        assertThat(fire.maySendShortData()).isTrue();
    }

    @Test
    void aFailingGroupDoesNotStopTheSignOnAndIsTriedAgain() throws Exception {
        server.answerWith(FIRE, 500);
        RecordedEvents ann = online(builder("ann", options()));
        assertThat(status(ann, FIRE).state()).isEqualTo(State.UNAVAILABLE);

        server.answerWith(FIRE, 200);

        await().until(() -> ann.client.documents().group(FIRE).isPresent());
    }

    @Test
    void aConsoleStartsFromItsCopiesWhileTheServerIsDown() throws Exception {
        online(builder("ann", keepingCopies())).client.close();
        server.close();

        InitialConfiguration initial = InitialConfiguration.fetch(
                server.initialConfigurationUrl(), server.clientSslContext(), folder, Duration.ofSeconds(30));
        RecordedEvents ann = online(builder("ann", DocumentOptions.of(initial)));

        assertThat(initial.fetchFailure().orElseThrow()).startsWith("cannot fetch the UE initial configuration: ");
        assertThat(ann.client.documents().group(FIRE)).isPresent();
        assertThat(ann.client.documents().statuses())
                .extracting(DocumentStatus::state)
                .containsOnly(State.LAST_GOOD_COPY);
        await().until(() -> problems(ann).toString().contains("the last good copy stays in force"));
        assertConnectFails(
                built(builder("ben", DocumentOptions.of(initial))), Reason.UNREACHABLE, ".*connection was refused.*");
    }

    @Test
    void copiesAreUsedAfterFiveSecondsIfTheServerIsSilent() throws Exception {
        DocumentOptions options = keepingCopies();
        online(builder("ann", options)).client.close();
        server.close();
        closedLater(new ServerSocket(server.initialConfigurationUrl().getPort(), 4, InetAddress.getLoopbackAddress()));
        ManualClock clock = new ManualClock(Instant.now());
        RecordedEvents ann = built(builder("ann", options).scheduler(clock));

        ann.client.start();
        await().until(() -> clock.pending().contains(Duration.ofSeconds(5)));
        clock.advance(Duration.ofSeconds(5));

        await().until(() -> ann.client.state().isOnline());
        assertThat(status(ann, "profile").state()).isEqualTo(State.LAST_GOOD_COPY);
    }

    @Test
    void theNextRunAsksOnlyWhetherItsCopiesAreCurrent() throws Exception {
        online(builder("ann", keepingCopies())).client.close();
        int before = server.requests().size();

        RecordedEvents ann = online(builder("ann", keepingCopies()));

        assertThat(server.requests().stream().skip(before).filter(request -> !request.contains("ue-config")))
                .hasSize(5)
                .filteredOn(request -> !request.endsWith(": 304"))
                .containsExactly("GET /ue.xml: 200");
        assertThat(status(ann, "profile").state()).isEqualTo(State.CURRENT);
    }

    @Test
    void copiesFromAnotherRootOrWithDamageAreNotUsed() throws Exception {
        DocumentOptions options = keepingCopies();
        online(builder("ann", options)).client.close();
        server.setAvailable(false);
        URI otherRoot = server.initialConfigurationUrl().resolve("other-root");

        assertConnectFails(built(builder("ann", options.withCmsRoot(otherRoot))), Reason.UNREACHABLE, ".* 503");

        try (Stream<Path> copies = Files.list(folder)) {
            for (Path copy : copies.toList()) {
                Files.writeString(copy, Files.readString(copy).replace(">Lab<", ">Lob<"));
            }
        }
        assertConnectFails(built(builder("ann", options)), Reason.UNREACHABLE, "cannot fetch the user profile.*");
    }

    @Test
    void aFolderThatCannotBeWrittenIsReportedAndCostsNothingElse() throws Exception {
        Path file = Files.createFile(folder.resolve("file"));

        RecordedEvents ann = online(builder("ann", options().withCopiesIn(file)));

        await().until(() -> problems(ann).toString().contains(file + ": it is not a folder"));
        assertThat(profileName(ann)).isEqualTo("Lab");
    }

    /** Gives an expired token until a server refuses that token. */
    private static final class StaleTokenSource implements AccessTokenSource {
        private volatile String token = "expired";

        @Override
        public String get() {
            return token;
        }

        @Override
        public boolean refused(String refused) {
            token = "ann";
            return true;
        }
    }
}
