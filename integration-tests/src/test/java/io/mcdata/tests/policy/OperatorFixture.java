package io.mcdata.tests.policy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A lab with a KMS and documents, whose groups demand protection and affiliation. */
abstract class OperatorFixture {
    static final String ANN = "sip:ann@example.org";
    static final String BEN = "sip:ben@example.org";
    static final String CAT = "sip:cat@example.org";
    static final String FIRE = "sip:fire@example.org";

    @TempDir
    Path folder;

    Lab lab;
    LabDocuments documents;
    InitialConfiguration initial;

    /** The requests that the lab has received. */
    final List<String> received = new CopyOnWriteArrayList<>();

    private final List<McDataClient> clients = new ArrayList<>();
    private LabKms kms;

    void startOperator(UnaryOperator<LabBuilder> more) throws Exception {
        kms = LabKms.start();
        lab = more.apply(Lab.builder()
                        .kms(kms)
                        .group(FIRE, ANN, BEN, CAT)
                        .requireAuthorisation(true)
                        .requireAffiliation(true)
                        .trace(packet -> {
                            if (!packet.isSent()) {
                                received.add(new String(packet.bytes().toByteArray(), ISO_8859_1));
                            }
                        }))
                .start();
        documents = LabDocuments.builder().kms(kms).start(lab);
        initial = InitialConfiguration.fetch(documents.initialConfigurationUrl(), documents.clientSslContext());
    }

    DocumentOptions options() {
        return DocumentOptions.of(initial);
    }

    /** A builder that has been given neither the PSI nor any key. */
    McDataClientBuilder builder(String user) {
        return McDataClient.builder()
                .server(lab.address().getHostString(), lab.address().getPort())
                .user(user)
                .accessToken(() -> "token")
                .keys(kms.keySource())
                .files(FileOptions.defaults().withDownloadFolder(folder.resolve("downloads")))
                .documents(options());
    }

    RecordedEvents build(McDataClientBuilder builder) {
        McDataClient client = builder.build();
        clients.add(client);
        return new RecordedEvents(client);
    }

    RecordedEvents connect(McDataClientBuilder builder) throws Exception {
        RecordedEvents user = build(builder);
        user.client.connect();
        return user;
    }

    /** Connects a user whose profile has the group as an implicit affiliation. */
    RecordedEvents connectInGroup(String user) throws Exception {
        documents.editUserProfile(
                user, xml -> withImplicitAffiliations(xml, "<entry><uri-entry>" + FIRE + "</uri-entry></entry>"));
        return connect(builder(user));
    }

    static String withImplicitAffiliations(String profile, String entries) {
        return profile.replaceAll("(?s)<ImplicitAffiliations>.*</ImplicitAffiliations>", "")
                .replace("</OnNetwork>", "<ImplicitAffiliations>" + entries + "</ImplicitAffiliations></OnNetwork>");
    }

    long count(String method) {
        return received.stream()
                .filter(request -> request.startsWith(method + " "))
                .count();
    }

    static SendResult result(SentMessage sent) throws Exception {
        return sent.result().get(30, TimeUnit.SECONDS);
    }

    static List<String> settings(RecordedEvents user) {
        return user.client.settings().stream().map(Object::toString).toList();
    }

    /** Waits until a change of the client's documents or state has made the condition true. */
    static void await(RecordedEvents user, BooleanSupplier condition) {
        CompletableFuture<Void> met = new CompletableFuture<>();
        Runnable test = () -> {
            if (condition.getAsBoolean()) {
                met.complete(null);
            }
        };
        user.client.documents().onChange(any -> test.run());
        user.client.onStateChange(any -> test.run());
        test.run();
        assertThat(met).succeedsWithin(Duration.ofSeconds(30));
    }

    @AfterEach
    void stopOperator() {
        clients.forEach(McDataClient::close);
        documents.close();
        lab.close();
        kms.close();
    }
}
