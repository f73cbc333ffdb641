package io.mcdata.offnet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Position;
import io.mcdata.core.Dialect;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.LabKms;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;

/** Two units on loopback, in real time. */
class UnitsTest {
    @Test
    void aKeyExchangeRepliesPositionsAndApplicationsWorkAsOnTheNetwork() throws Exception {
        InetSocketAddress annAt = new InetSocketAddress("127.0.0.1", Ports.free());
        InetSocketAddress bobAt = new InetSocketAddress("127.0.0.1", Ports.free());
        try (LabKms kms = LabKms.start();
                OffNetworkClient ann =
                        unit("ann", annAt, "bob", bobAt).keys(kms.keySource()).build()) {
            BlockingQueue<Message> replies = new LinkedBlockingQueue<>();
            ann.open();
            // The second Bob has never had the key, which Ann leaves out at first.
            for (ApplicationId application : List.of(ApplicationId.number(7), ApplicationId.uri("urn:example:cad"))) {
                try (OffNetworkClient bob = unit("bob", bobAt, "ann", annAt)
                        .keys(kms.keySource())
                        .dialect(Dialect.named("standard,merged-ie"))
                        .build()) {
                    ann.onMessage(application, replies::add);
                    bob.onMessage(
                            application,
                            message -> bob.send(message.reply()
                                    .text(message.text())
                                    .location(Position.of(51.5, 0))
                                    .build()));
                    bob.open();

                    SentMessage sent = ann.send(ShortData.to(bob.id())
                            .text("one")
                            .text("two")
                            .application(application)
                            .secure()
                            .request(DispositionRequest.DELIVERY)
                            .build());

                    assertThat(sent.delivered().get()).isTrue();
                    assertThat(replies.take())
                            .extracting(
                                    Message::text,
                                    Message::inReplyTo,
                                    reply -> reply.protection().provenSender(),
                                    reply -> reply.position().isPresent())
                            .containsExactly(
                                    "one\ntwo", Optional.of(sent.message().messageId()), Optional.of(bob.id()), true);
                }
            }
            assertThat(ann.history(HistoryQuery.builder().build())).hasSize(4);
            try (OffNetworkClient twin = unit("eve", annAt, "bob", bobAt).build()) {
                assertThatThrownBy(twin::open).hasMessageStartingWith("cannot bind 127.0.0.1");
            }
        }
    }

    private static OffNetworkClientBuilder unit(
            String name, InetSocketAddress at, String peer, InetSocketAddress peerAt) {
        return OffNetworkClient.builder()
                .id("sip:" + name + "@example.org")
                .localAddress(at)
                .peer("sip:" + peer + "@example.org", peerAt);
    }
}
