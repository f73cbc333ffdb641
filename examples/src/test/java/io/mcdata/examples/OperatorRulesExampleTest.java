package io.mcdata.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.NamedId;
import io.mcdata.sip.Setting;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDocuments;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Runs the snippets of docs/operator-rules.md. */
class OperatorRulesExampleTest {
    @Test
    void listsTheSettingsAndWhoHasNotAnswered() throws Exception {
        try (Lab lab = Lab.builder()
                        .group(
                                "sip:fire@example.org",
                                "sip:ann@example.org",
                                "sip:ben@example.org",
                                "sip:cat@example.org")
                        .maxPayloadSize(600)
                        .start();
                LabDocuments documents = LabDocuments.builder().start(lab);
                McDataClient ben = lab.client("sip:ben@example.org").build();
                McDataClient client = lab.client("sip:ann@example.org")
                        .accessToken(() -> "token")
                        .documents(DocumentOptions.of(InitialConfiguration.fetch(
                                documents.initialConfigurationUrl(), documents.clientSslContext())))
                        .build()) {
            ben.onMessage(message -> {});
            ben.connect();
            client.connect();

            List<String> lines = new ArrayList<>();
            for (Setting setting : client.settings()) {
                lines.add(setting.toString());
            }
            assertThat(lines).contains("max-payload = 600 (service configuration, max-payload-size-sds-cplane-bytes)");

            SentMessage sent = client.send(ShortData.toGroup("sip:fire@example.org")
                    .text("Leave the building")
                    .request(DispositionRequest.DELIVERY)
                    .build());
            assertThat(sent.delivered().get(30, TimeUnit.SECONDS)).isTrue();

            Optional<List<NamedId>> silent =
                    client.documents().group("sip:fire@example.org").flatMap(group -> group.notAnswered(sent));
            assertThat(silent.orElseThrow())
                    .extracting(member -> member.id().toString())
                    .containsExactly("sip:cat@example.org");
        }
    }
}
