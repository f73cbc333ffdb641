package io.mcdata.tests.documents;

import io.mcdata.core.Problem;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;

/** Runs a lab with a document server. A token is a user's name, with an optional dash and number. */
abstract class DocumentsFixture {
    static final String ANN = "sip:ann@example.org";
    static final String BEN = "sip:ben@example.org";
    static final String FIRE = "sip:fire@example.org";

    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    Lab lab;
    LabDocuments server;

    <T extends AutoCloseable> T closedLater(T resource) {
        resources.push(resource);
        return resource;
    }

    void start(LabBuilder labBuilder, LabDocuments.Builder documents) {
        lab = closedLater(labBuilder.group(FIRE, ANN, BEN).start());
        server = closedLater(documents
                .tokens(token -> Optional.of("sip:" + token.replaceFirst("-\\d+", "") + "@example.org")
                        .filter(user -> !token.equals("expired")))
                .start(lab));
    }

    DocumentOptions options() throws Exception {
        return DocumentOptions.of(
                InitialConfiguration.fetch(server.initialConfigurationUrl(), server.clientSslContext()));
    }

    /** Starts a builder that has no PSI of its own. */
    McDataClientBuilder builder(String name, DocumentOptions options) {
        return McDataClient.builder()
                .server("127.0.0.1", lab.address().getPort())
                .user("sip:" + name + "@example.org")
                .accessToken(() -> name)
                .documents(options);
    }

    RecordedEvents built(McDataClientBuilder builder) {
        return new RecordedEvents(closedLater(builder.build()));
    }

    RecordedEvents online(McDataClientBuilder builder) throws Exception {
        RecordedEvents user = built(builder);
        user.client.connect();
        return user;
    }

    static DocumentStatus status(RecordedEvents user, String name) {
        return user.client.documents().statuses().stream()
                .filter(status -> status.name().contains(name))
                .findFirst()
                .orElseThrow();
    }

    static String profileName(RecordedEvents user) {
        return user.client.documents().userProfile().orElseThrow().name().orElseThrow();
    }

    static List<String> problems(RecordedEvents user) {
        return user.problems.stream().map(Problem::detail).toList();
    }

    void renameAnnsProfile(String name) {
        server.editUserProfile(ANN, xml -> xml.replace(">Lab<", ">" + name + "<"));
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable resource : resources) {
            resource.close();
        }
    }
}
