package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Transport;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Short data over the limit behaves as any other, through the lab's media plane. */
class LargeMessagesTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";

    private final List<String> trace = new CopyOnWriteArrayList<>();
    private final LabBuilder settings = Lab.builder()
            .password("secret")
            .trace(packet -> trace.add(packet.bytes().toUtf8()));

    @ParameterizedTest
    @EnumSource(Transport.class)
    void aMebibyteArrivesWithItsNotificationsOneToOneAndInAGroup(Transport transport) throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        Random random = new Random(1);
        try (Lab lab = settings.tls(tls, 0).start();
                McDataClient ann = on(lab, ANN, transport, tls);
                McDataClient bob = on(lab, BOB, transport, tls)) {
            RecordedEvents inbox = new RecordedEvents(bob);
            bob.onMessage(bob::markRead);
            bob.connect();
            ann.connect();

            for (ShortData.Builder data : List.of(ShortData.to(BOB), ShortData.toGroup(Lab.EVERYONE))) {
                for (int n = 0; n < 32; n++) {
                    byte[] bytes = new byte[32_768];
                    random.nextBytes(bytes);
                    data.binary(bytes);
                }
                SentMessage sent =
                        ann.send(data.request(DispositionRequest.READ).build());

                assertThat(sent.result().get()).hasToString("accepted");
                Message message = inbox.message();
                assertThat(message.payloads()).isEqualTo(sent.message().payloads());
                assertThat(List.of(message.from(), message.group()))
                        .containsExactly(Optional.of(ann.id()), sent.message().group());
                assertThat(sent.read().get()).isTrue();
                assertThat(ann.send(data.text("x").build()).result().get().toString())
                        .contains("limit is 1048576");
            }
        }
        assertThat(String.join("", trace))
                .contains(transport == Transport.TLS ? "a=path:msrps:" : "a=path:msrp:")
                .doesNotContain(transport == Transport.TLS ? "a=path:msrp:" : "a=path:msrps:");
    }

    private static McDataClient on(Lab lab, String user, Transport transport, SSLContext tls) {
        McDataClientBuilder builder = lab.client(user).transport(transport);
        return transport == Transport.TLS
                ? builder.server("localhost", lab.tlsAddress().orElseThrow().getPort())
                        .sslContext(tls)
                        .build()
                : builder.build();
    }

    @Test
    void protectionAliasesAndRefusalsWorkAsForAMessage() throws Exception {
        String text = "4711".repeat(1_000);
        McDataId chief = McDataId.of("sip:chief@example.org");
        try (Lab lab = settings.start();
                LabKms kms = LabKms.start();
                McDataClient ann = lab.client(ANN).keys(kms.keySource()).build()) {
            ann.connect();
            // The second Bob has never had the key, which the second message leaves out at first.
            for (boolean strict : List.of(false, true)) {
                try (McDataClient bob = lab.client(BOB)
                        .keys(kms.keySource())
                        .requireSecure(strict)
                        .build()) {
                    RecordedEvents inbox = new RecordedEvents(bob);
                    bob.activateAlias(chief.toString());
                    bob.connect();

                    SentMessage sent = ann.send(ShortData.to(BOB)
                            .text(text)
                            .secure()
                            .request(DispositionRequest.DELIVERY)
                            .build());
                    assertThat(sent.delivered().get()).isTrue();
                    assertThat(inbox.message())
                            .extracting(
                                    Message::text,
                                    message -> message.protection().provenSender())
                            .containsExactly(text, Optional.of(ann.id()));

                    assertThat(ann.send(ShortData.toAlias(chief).text(text).build())
                                    .result()
                                    .get()
                                    .toString())
                            .startsWith(strict ? "refused: 403" : "accepted");
                    if (!strict) {
                        assertThat(inbox.message().toAlias()).contains(chief);
                    }
                }
            }
            assertThat(ann.send(ShortData.toGroup("sip:none@example.org")
                                    .text(text)
                                    .build())
                            .result()
                            .get()
                            .toString())
                    .contains("warning 163");
        }
        assertThat(String.join("", trace)).contains("a=key-mgmt:mikey ");
    }

    @Test
    void moreThanGoAtOnceAllArriveAndLeaveNoThread() throws Exception {
        try (Lab lab = settings.maxPayloadSize(5).start();
                McDataClient ann = lab.client(ANN).build();
                McDataClient bob = lab.client(BOB).build()) {
            RecordedEvents inbox = new RecordedEvents(bob);
            bob.connect();
            ann.connect();

            List<SentMessage> sent = IntStream.range(0, 50)
                    .mapToObj(
                            n -> ann.send(ShortData.to(BOB).text("number " + n).build()))
                    .toList();

            assertThat(sent).allSatisfy(each -> assertThat(each.result().get()).hasToString("accepted"));
            await().until(() -> inbox.messages.size() == 50);
            assertThat(trace).filteredOn(text -> text.contains("\"203 ")).hasSize(50);
            await().until(() -> Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().endsWith("-msrp")));
        }
    }
}
