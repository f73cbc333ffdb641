package io.mcdata.tests.signon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole sign-ons against a strict lab. */
class ControlRoomTest {
    private static final String ANN = "sip:ann@example.org";
    private static final String BOB = "sip:bob@example.org";
    private static final String FIRE = "sip:fire@example.org";
    private static final McDataId CHIEF = McDataId.of("sip:chief@example.org");

    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private final LabBuilder strict = Lab.builder()
            .password("secret")
            .tokens("good"::equals)
            .requireAuthorisation(true)
            .requireAffiliation(true)
            .group(FIRE)
            .group("sip:closed@example.org", "sip:other@example.org")
            .alias("sip:mayor@example.org", "sip:other@example.org");

    private <T extends AutoCloseable> T opened(T resource) {
        open.push(resource);
        return resource;
    }

    private RecordedEvents join(McDataClientBuilder settings, Consumer<McDataClient> wishes) throws IOException {
        RecordedEvents inbox =
                new RecordedEvents(opened(settings.accessToken(() -> "good").build()));
        wishes.accept(inbox.client);
        inbox.client.connect();
        return inbox;
    }

    @AfterEach
    void closeAll() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
    }

    private static String result(RecordedEvents from, ShortData.Builder data) {
        return from.client.send(data.text("Hi").build()).result().join().toString();
    }

    @Test
    void aGroupReachesOnlyThoseWhoAreAffiliated() throws Exception {
        Lab lab = opened(strict.start());
        RecordedEvents ann = join(lab.client(ANN), client -> client.affiliate("sip:closed@example.org"));
        RecordedEvents bob = join(lab.client(BOB), client -> client.affiliate(FIRE));
        assertThat(ann.client.state().groups().values()).containsExactly(Membership.REFUSED);
        assertThat(bob.client.state().groups().values()).containsExactly(Membership.ACTIVE);
        assertThat(result(ann, ShortData.toGroup(FIRE))).contains("warning 120");

        ann.client.affiliate(FIRE);
        await().until(() -> ann.client.state().groups().get(McDataId.of(FIRE)) == Membership.ACTIVE);
        assertThat(result(ann, ShortData.toGroup(FIRE))).isEqualTo("accepted");
        assertThat(bob.message().group()).contains(McDataId.of(FIRE));
        bob.client.deaffiliate(FIRE);
        await().until(() -> bob.client.state().groups().isEmpty());

        assertThat(result(ann, ShortData.toGroup(FIRE))).contains("warning 198");
    }

    @Test
    void anAliasIsSentAsSentToAndTakenOver() throws Exception {
        Lab lab = opened(strict.start());
        RecordedEvents ann = join(lab.client(ANN), client -> client.activateAlias(CHIEF.toString()));
        RecordedEvents bob = join(
                lab.client(BOB),
                client -> List.of(CHIEF.toString(), "sip:mayor@example.org").forEach(client::activateAlias));
        assertThat(bob.client.state().aliases().values())
                .containsExactly(Membership.TAKE_OVER_POSSIBLE, Membership.REFUSED);

        result(bob, ShortData.toAlias(CHIEF).fromAlias(CHIEF));
        assertThat(ann.message())
                .extracting(Message::toAlias, Message::fromAlias)
                .containsExactly(Optional.of(CHIEF), Optional.empty());
        assertThat(result(bob, ShortData.toAlias("sip:mayor@example.org"))).contains("warning 145");
        assertThat(result(bob, ShortData.toAlias(CHIEF).secure())).contains("cannot be protected");

        bob.client.takeOverAlias(CHIEF.toString());
        await().until(() -> ann.client.state().aliases().get(CHIEF) == Membership.REFUSED);
        result(bob, ShortData.to(ANN).fromAlias(CHIEF));
        assertThat(ann.message().fromAlias()).contains(CHIEF);
    }

    @ParameterizedTest
    @EnumSource(
            value = Authorisation.class,
            names = {"PUBLISH", "REGISTER"})
    void aForgottenClientAuthorisesAgainWithANewCskAndGetsItsGroupsBack(Authorisation way) throws Exception {
        LabKms kms = opened(LabKms.start());
        List<String> trace = new CopyOnWriteArrayList<>();
        Lab lab = opened(strict.kms(kms).start());
        RecordedEvents ann = join(
                lab.client(ANN)
                        .keys(kms.keySource())
                        .authorisation(way)
                        .trace(packet -> trace.add(packet.bytes().toUtf8())),
                client -> client.affiliate(FIRE));
        RecordedEvents bob = join(lab.client(BOB), client -> client.affiliate(FIRE));

        lab.forget(ANN);
        assertThat(result(ann, ShortData.toGroup(FIRE))).isEqualTo("accepted");
        result(bob, ShortData.to(ANN));

        assertThat(bob.message().protection().isSignallingProtected()).isFalse();
        assertThat(ann.message().protection().isSignallingProtected()).isTrue();
        assertThat(String.join("", trace)).contains(Body.MIKEY, "141", ">****<").doesNotContain(">good<");
    }

    @Test
    void afterTheServerRestartsEverythingIsRestoredBeforeTheOutboxGoes() throws Exception {
        strict.address(new InetSocketAddress(InetAddress.getLoopbackAddress(), Ports.free()));
        Lab first = strict.start();
        RecordedEvents ann = join(first.client(ANN), client -> client.affiliate(FIRE));
        RecordedEvents bob = join(first.client(BOB), client -> {
            client.affiliate(FIRE);
            client.activateAlias(CHIEF.toString());
        });

        first.close();
        await().until(() ->
                !ann.client.state().isOnline() && !bob.client.state().isOnline());
        assertThat(bob.client.state().aliases().values()).containsExactly(Membership.REQUESTED);
        UUID conversation = UUID.randomUUID();
        IntStream.range(0, 20)
                .forEach(n -> ann.client.send(ShortData.toGroup(FIRE)
                        .conversation(conversation)
                        .text("" + n)
                        .build()));
        open.addLast(strict.start());

        for (int n = 0; n < 20; n++) {
            assertThat(bob.message().text()).isEqualTo("" + n);
        }
        await().until(() -> bob.client.state().aliases().get(CHIEF) == Membership.ACTIVE);
    }

    @Test
    void oneProcessHostsManyIdentities() throws Exception {
        Lab lab = opened(strict.start());
        List<RecordedEvents> units = new ArrayList<>();
        for (int n = 0; n < 50; n++) {
            units.add(join(lab.client("sip:unit" + n + "@example.org"), client -> client.affiliate(FIRE)));
        }

        SentMessage sent = join(lab.client(ANN), client -> client.affiliate(FIRE))
                .client
                .send(ShortData.toGroup(FIRE)
                        .text("Go")
                        .request(DispositionRequest.DELIVERY)
                        .build());

        assertThat(units).allSatisfy(unit -> assertThat(unit.message().to()).contains(unit.client.id()));
        await().until(() -> sent.recipients().size() == 50);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClientThatOnlyListensFindsOutThatItWasForgotten(boolean subscribe) throws Exception {
        Lab lab = opened(strict.start());
        RecordedEvents ann = join(lab.client(ANN), client -> client.affiliate(FIRE));
        RecordedEvents bob = join(
                lab.client(BOB).subscribe(subscribe).keepAlive(Duration.ofSeconds(1)),
                client -> client.affiliate(FIRE));

        lab.forget(BOB);

        await().until(() -> result(ann, ShortData.toGroup(FIRE)).equals("accepted"));
        assertThat(bob.message().group()).contains(McDataId.of(FIRE));
    }
}
