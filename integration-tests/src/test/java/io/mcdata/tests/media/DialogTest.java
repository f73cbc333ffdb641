package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Problem;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of RFC 3261 for INVITE transactions and dialogs, against a scripted server. */
class DialogTest extends ScriptedMediaFixture {
    DialogTest() throws IOException {}

    @BeforeEach
    void connectForLong() throws Exception {
        connect("Expires: 36000");
    }

    private SdsSession dial() {
        return client.openSession(SessionRequest.to("sip:bob@example.org"));
    }

    /** Returns our 200. */
    private RawSip acceptSession(String invite) throws Exception {
        assertThat(server.ask(invite).status()).isEqualTo(180);
        inbox.invitation().accept();
        return server.next();
    }

    @Test
    void tryingAloneStartsTheLongerWait() throws Exception {
        SdsSession session = dial();
        RawSip invite = server.answer("100 Trying");

        assertThat(after(Duration.ofSeconds(179))).isEmpty();
        assertThat(session.opened()).isNotDone();

        assertThat(after(Duration.ofSeconds(1))).singleElement().satisfies(cancel -> {
            assertThat(cancel.text()).startsWith("CANCEL ");
            assertThat(cancel.header("Via")).isEqualTo(invite.header("Via"));
        });
    }

    @Test
    void aCopyOfAnInviteByAnotherBranchGets482AndARepeatDoesNot() throws Exception {
        String invite = invite("sendrecv");
        assertThat(server.ask(invite).status()).isEqualTo(180);

        RawSip whileRinging =
                server.ask(invite.replace("branch=z9hG4bK", "branch=z9hG4bKb").replaceFirst("sip:ann@", "sip:ann2@"));
        inbox.invitation().accept();
        RawSip success = server.next();
        server.send(inDialog("ACK", success));
        RawSip afterwards = server.ask(invite.replace("branch=z9hG4bK", "branch=z9hG4bKc"));

        assertThat(List.of(whileRinging.status(), success.status(), afterwards.status()))
                .containsExactly(482, 200, 482);
        assertThat(whileRinging.header("To")).contains(";tag=");
        assertThat(after(Duration.ofSeconds(1))).isEmpty();
        server.send(invite);
        assertThat(server.drain()).isEmpty();
    }

    @Test
    void a200ThatIsNeverAcknowledgedIsRepeatedAndThenFollowedByABye() throws Exception {
        server.ask(invite("sendrecv"));
        SdsSession session = inbox.invitation().accept();
        RawSip success = server.next();
        try (RawMsrp msrp = new RawMsrp(listener.accept())) {
            msrp.answer(200);
            session.opened().get();

            assertThat(after(Duration.ofMillis(500))).containsExactly(success);
            assertThat(after(Duration.ofSeconds(31))).allMatch(success::equals);

            assertThat(after(Duration.ofMillis(500)))
                    .anySatisfy(bye -> assertThat(bye.text()).startsWith("BYE sip:focus@example.org "));
            assertThat(session.ended().get()).isEqualTo("our 200 response was never acknowledged");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UPDATE", "INVITE", "BYE"})
    void aRequestWithALowerCseqGets500AndChangesNothing(String method) throws Exception {
        RawSip success = acceptSession(invite("sendrecv").replace("CSeq: 1", "CSeq: 5"));
        server.send(inDialog("ACK", success).replace("CSeq: 1", "CSeq: 5"));

        assertThat(server.ask(inDialog(method, success).replace("CSeq: 1", "CSeq: 4"))
                        .status())
                .isEqualTo(500);
        assertThat(server.ask(inDialog("UPDATE", success).replace("CSeq: 1", "CSeq: 6"))
                        .status())
                .isEqualTo(200);
    }

    @Test
    void aContactThatDoesNotParseIsUsedAsText() throws Exception {
        SdsSession session = dial();
        String target = "sip:focus@example.org;x=YWJj==";

        RawSip ack = server.ask(success(server.next(), sdp("sendrecv", "passive"))
                .replace("<sip:focus@example.org>", "<" + target + ">"));
        session.close();

        assertThat(ack.startLine()).isEqualTo("ACK " + target + " SIP/2.0");
        assertThat(server.next().startLine()).isEqualTo("BYE " + target + " SIP/2.0");
    }

    @Test
    void aContactWithoutAUriIsReported() throws Exception {
        dial();

        server.send(success(server.next(), sdp("sendrecv", "passive")).replace("<sip:focus@example.org>", "the focus"));

        Problem problem = inbox.problem();
        assertThat(problem.kind()).isEqualTo(Problem.Kind.MALFORMED);
        assertThat(problem.detail()).contains("Contact", "cannot be acknowledged");
    }

    @Test
    void aFirstRouteWithoutLrIsRoutedStrictly() throws Exception {
        SdsSession session = dial();

        RawSip ack =
                server.ask(success(server.next(), sdp("sendrecv", "passive")).replace("<sip:a;lr>", "<sip:a>"));
        session.close();

        assertThat(List.of(ack, server.next())).allSatisfy(request -> {
            assertThat(request.startLine()).matches("(ACK|BYE) sip:a SIP/2.0");
            assertThat(request.headers("Route")).containsExactly("<sip:b;lr>", "<sip:focus@example.org>");
        });
    }
}
