package io.mcdata.tests.documents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.McDataId;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testing.SignOnData;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.internal.tls.SelfSigned;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads the UE initial configuration, and lets it fill in a builder. No client of the sample file connects. */
class InitialConfigurationTest extends DocumentsFixture {
    private static final String SAMPLE = SignOnData.text("documents/ue-init-config.xml");

    @TempDir
    private Path folder;

    private DocumentOptions sampleWith(String before, String after) throws Exception {
        assertThat(SAMPLE).contains(before);
        return DocumentOptions.of(
                InitialConfiguration.read(Files.writeString(folder.resolve("ue.xml"), SAMPLE.replace(before, after))));
    }

    private static McDataClientBuilder unconnected(DocumentOptions options) {
        return McDataClient.builder().server("127.0.0.1", 5060).user(ANN).documents(options);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileWorksAsWindowsSavesIt(String charset) throws Exception {
        String saved = "\uFEFF\r\n" + SAMPLE.replace("\n", "\r\n").replace("<Server-URI>", "<Server-URI>\u00A0 ");
        Path file = Files.writeString(folder.resolve("ue.xml"), saved, Charset.forName(charset));

        assertThat(InitialConfiguration.read(file).psi()).contains(McDataId.of("sip:mcdata@example.org"));
    }

    @Test
    void aBadFileIsNamedWithItsFault() throws Exception {
        Path empty = Files.createFile(folder.resolve("empty.xml"));

        assertThatIOException()
                .isThrownBy(() -> InitialConfiguration.read(empty))
                .withMessage("cannot use " + empty + " as the UE initial configuration: it is empty");
        assertThatIOException()
                .isThrownBy(() -> InitialConfiguration.read(folder.resolve("none.xml")))
                .withMessageEndingWith("there is no such file");
        assertThatIOException()
                .isThrownBy(() -> InitialConfiguration.read(SignOnData.path("documents/group.xml")))
                .withMessageEndingWith("its root element is group, not mcptt-UE-initial-configuration");
    }

    @Test
    void aUrlNeedsCheckedHttps() {
        start(Lab.builder(), LabDocuments.builder());
        URI url = server.initialConfigurationUrl();

        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        InitialConfiguration.fetch(URI.create(url.toString().replace("https", "http")), null))
                .withMessageContaining("must be https");
        assertThatThrownBy(() -> InitialConfiguration.fetch(url, null))
                .isInstanceOfSatisfying(
                        ConnectFailedException.class,
                        failure -> assertThat(failure.reason()).isEqualTo(ConnectFailedException.Reason.TLS));
        assertThat(server.requests()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<http-proxy>|<http-proxy>proxy.example.org|names the HTTP proxy proxy.example.org",
                "<CMS-XCAP-root-URI>https|<CMS-XCAP-root-URI>http|CMS-XCAP-root-URI must be an https URL",
                "<kms>https|<kms>http|a KMS URL is like https",
                "MCData-Service-Details|MCVideo-Service-Details|set the psi first"
            })
    void whatCannotBeUsedIsRefusedUnlessTheApplicationReplacesIt(String before, String after, String text)
            throws Exception {
        DocumentOptions options = sampleWith(before, after);
        LabKms kms = closedLater(LabKms.start());

        assertThatIllegalStateException()
                .isThrownBy(unconnected(options).accessToken(() -> "ann")::build)
                .withMessageContaining(text);
        McDataClient client = closedLater(unconnected(options.withoutProxy().withCmsRoot(kms.url()))
                .accessToken(() -> "ann")
                .psi(Lab.PSI)
                .keys(kms.keySource())
                .build());
        assertThat(client.documents().statuses()).isEmpty();
    }

    @Test
    void documentsNeedAToken() throws Exception {
        assertThatIllegalStateException()
                .isThrownBy(unconnected(sampleWith("<on-network>", "<on-network>"))::build)
                .withMessageContaining("need an access token");
    }

    @Test
    void aPsiGivenByHandWins() throws Exception {
        List<String> requests = new CopyOnWriteArrayList<>();
        start(
                Lab.builder()
                        .trace(packet -> requests.add(new String(packet.bytes().toByteArray(), 0, 40, UTF_8))),
                LabDocuments.builder());

        online(builder("ann", options()).psi("sip:other@example.org"));

        assertThat(requests)
                .filteredOn(request -> request.startsWith("PUBLISH"))
                .isNotEmpty()
                .allMatch(request -> request.startsWith("PUBLISH sip:other@example.org"));
    }

    @Test
    void theDocumentsKmsGivesKeysForProtectedMessages() throws Exception {
        SSLContext tls = new SelfSigned(InetAddress.getLoopbackAddress()).context();
        LabKms kms = closedLater(LabKms.builder().tls(tls).start());
        start(Lab.builder().kms(kms), LabDocuments.builder().tls(tls).kms(kms));
        RecordedEvents ann = online(builder("ann", options()).requireSecure(true));
        RecordedEvents ben = online(builder("ben", options()).requireSecure(true));

        ann.client.send(ShortData.to(BEN).text("Use gate 2").build());

        assertThat(ben.message().text()).contains("Use gate 2");
    }
}
