package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Position;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.Transport;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** SDS sessions between clients, through the lab. */
class SessionsTest {
    private static final String BOB = "sip:bob@example.org";

    private final List<String> trace = new CopyOnWriteArrayList<>();

    @AutoClose
    private final LabKms kms = LabKms.start();

    private final Lab lab = Lab.builder()
            .password("secret")
            .trace(packet -> trace.add(packet.bytes().toUtf8()))
            .start();
    private final List<McDataClient> clients = new ArrayList<>();

    private RecordedEvents user(String name, UnaryOperator<McDataClientBuilder> tweak) throws Exception {
        RecordedEvents inbox = new RecordedEvents(
                tweak.apply(lab.client("sip:" + name + "@example.org")).build());
        clients.add(inbox.client);
        inbox.client.connect();
        return inbox;
    }

    private RecordedEvents user(String name) throws Exception {
        return user(name, builder -> builder);
    }

    @AfterEach
    void close() {
        clients.forEach(McDataClient::close);
        await().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().endsWith("-msrp")));
        lab.close();
    }

    private long sipMessages() {
        return trace.stream().filter(text -> text.startsWith("MESSAGE ")).count();
    }

    @ParameterizedTest
    @EnumSource(names = {"TCP", "UDP"})
    void messagesAndNotificationsGoBothWaysInsideItAndByMessageAfterwards(Transport transport) throws Exception {
        RecordedEvents ann = user("ann", builder -> builder.transport(transport));
        RecordedEvents bob = user("bob", builder -> builder.transport(transport));
        SdsSession ours = ann.client.openSession(SessionRequest.to(BOB).withPriority(7));
        List<SentMessage> early = IntStream.range(0, 300)
                .mapToObj(n -> ours.send(ours.message()
                        .text(n + " " + "x".repeat(n % 100 == 0 ? 30_000 : 0))
                        .request(DispositionRequest.DELIVERY)
                        .build()))
                .toList();
        SessionInvitation invitation = bob.invitation();
        assertThat(List.of(invitation.from(), invitation.priority()))
                .containsExactly(Optional.of(ann.client.id()), OptionalInt.of(7));
        SdsSession theirs = invitation.accept();

        Message last = null;
        for (SentMessage sent : early) {
            last = bob.message();
            assertThat(last.text()).isEqualTo(sent.message().text());
            assertThat(sent.delivered().get()).isTrue();
        }
        assertThat(theirs.carried(last)).isTrue();
        SentMessage reply = theirs.send(last.reply()
                .location(Position.of(51, 0))
                .request(DispositionRequest.READ)
                .build());
        Message position = ann.message();
        assertThat(List.of(position.from(), position.position()))
                .containsExactly(Optional.of(bob.client.id()), reply.message().position());
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        ours.send(ShortData.to("sip:eve@example.org").text("x").build()));
        theirs.close();
        assertThat(ours.ended().get()).isEqualTo("the other side ended the session");
        assertThat(ours.send(ours.message().text("late").build()).result().get())
                .hasToString("not sent: the session has ended");
        assertThat(sipMessages()).isZero();

        ann.client.markRead(position);
        assertThat(reply.read().get()).isTrue();
        assertThat(sipMessages()).isPositive();
        assertThat(bob.client.history(HistoryQuery.builder().limit(1_000).build()))
                .hasSize(301);
    }

    @Test
    void aGroupSessionNamesEachSpeakerAndOutlivesItsOpener() throws Exception {
        RecordedEvents ann = user("ann");
        RecordedEvents bob = user("bob");
        RecordedEvents eve = user("eve");
        RecordedEvents joe = user("joe");
        SdsSession anns = ann.client.openSession(SessionRequest.toGroup(Lab.EVERYONE));
        SdsSession bobs = bob.invitation().accept();
        joe.invitation().reject();
        SentMessage order = anns.send(
                anns.message().text("go").request(DispositionRequest.DELIVERY).build());
        assertThat(bob.message().from()).contains(ann.client.id());
        SdsSession eves = eve.invitation().accept();
        assertThat(eve.message().group()).as("although she answered late").contains(McDataId.of(Lab.EVERYONE));
        await().until(() -> order.recipients().keySet().equals(Set.of(bob.client.id(), eve.client.id())));

        anns.send(anns.message().text("last words").build());
        anns.close();
        anns.ended().get();
        assertThat(eve.message().text()).isEqualTo("last words");
        // A message that crossed her BYE would reach her standalone.
        await().until(() -> trace.stream().anyMatch(text -> text.matches("(?s)SIP/2.0 200 .*CSeq: \\d+ BYE.*")));
        bobs.send(bobs.message().text("still here").build());
        assertThat(eve.message().from()).contains(bob.client.id());
        bobs.close();

        assertThat(eves.ended().get()).isEqualTo("the other side ended the session");
        assertThat(sipMessages()).isZero();
        assertThat(joe.messages).isEmpty();
    }

    @Test
    void anInvitationIsDeclinedOrCancelledAndNothingSentInItLeaves() throws Exception {
        RecordedEvents ann = user("ann");
        RecordedEvents bob = user("bob");
        SdsSession declined = ann.client.openSession(SessionRequest.to(BOB));
        SentMessage sent = declined.send(declined.message().text("x").build());
        bob.invitation().reject();
        assertThat(List.of(declined.opened().get(), sent.result().get()))
                .allMatch(result -> result.toString().contains("warning 110"));

        SdsSession cancelled = ann.client.openSession(SessionRequest.to(BOB));
        sent = cancelled.send(cancelled.message().text("x").build());
        SessionInvitation invitation = bob.invitation();
        cancelled.close();
        assertThat(invitation.withdrawn().get()).isEqualTo("the sender cancelled it");
        assertThat(List.of(
                        cancelled.opened().get(),
                        invitation.accept().opened().get(),
                        sent.result().get()))
                .allMatch(result -> result.toString().matches("not sent: .*cancelled.*"));
        assertThat(sipMessages()).isZero();
    }

    @Test
    void aliasesAndProtectionWork() throws Exception {
        RecordedEvents ann = user("ann", builder -> builder.keys(kms.keySource()));
        RecordedEvents bob = user("bob", builder -> builder.keys(kms.keySource()));
        McDataId control = McDataId.of("sip:control@example.org");
        ann.client.activateAlias(control.toString());
        bob.client.activateAlias("sip:chief@example.org");
        await().until(() -> Stream.of(ann, bob)
                .allMatch(each -> each.client.state().aliases().containsValue(Membership.ACTIVE)));
        try (SdsSession session = ann.client.openSession(
                SessionRequest.toAlias("sip:chief@example.org").withFromAlias(control))) {
            session.send(session.message().text("chief?").build());
            SdsSession theirs = bob.invitation().accept();
            Message call = bob.message();
            assertThat(List.of(call.fromAlias(), call.toAlias()))
                    .containsExactly(Optional.of(control), Optional.of(session.peer()));
            // A message whose answer crossed the BYE would go again standalone.
            theirs.send(call.reply().text("yes").build()).result().get();
            assertThat(ann.message().from()).contains(bob.client.id());
        }
        try (SdsSession session = ann.client.openSession(SessionRequest.to(BOB).withProtection())) {
            session.send(session.message().text("4711").build());
            SdsSession theirs = bob.invitation().accept();
            assertThat(bob.message().protection().provenSender()).contains(ann.client.id());
            theirs.send(theirs.message().text("got it").build()).result().get();
            assertThat(ann.message().protection().provenSender()).contains(bob.client.id());
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> session.send(ShortData.to(BOB).text("x").build()));
        }
        assertThat(String.join("", trace)).contains("a=key-mgmt:mikey ");
        assertThat(sipMessages()).isZero();
        assertThat(user("eve")
                        .client
                        .openSession(SessionRequest.to(BOB).withProtection())
                        .opened()
                        .get())
                .extracting("obstacle")
                .isEqualTo(SendResult.Obstacle.NO_KEY);
    }
}
