package io.mcdata.tests.media;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.mime.Body;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** INFO in a dialog and the reason in a BYE, byte by byte against TS 24.282 13.2 and RFC 6086. */
class ReleaseWireTest extends ExampleDialogFixture {
    private static final String INTENT = "release-intent-info-down.sip";
    private static final String PACKAGES = "g.3gpp.mcdata-com-release, g.3gpp.mcdata-info";

    ReleaseWireTest() throws IOException {}

    /** Sends the example, and returns the text in the client's answer to its data query. */
    private String remainingData() throws Exception {
        assertThat(server.ask(next(example(INTENT))).status()).isEqualTo(200);
        RawSip reply = server.next();
        assertThat(reply.text())
                .startsWith("INFO sip:focus@example.org ")
                .contains("Info-Package: g.3gpp.mcdata-com-release\r\n", "Content-Disposition: Info-Package\r\n");
        assertThat(reply.header("Content-Type")).isEqualTo(Body.PAYLOAD);
        assertThat(reply.body())
                .startsWith(
                        RawSip.octets("03 01 78 %04x 01".formatted(reply.body().length() - 5)));
        answer(reply, "200 OK");
        return reply.body().substring(6);
    }

    @Test
    void aSessionShowsTheWarningAndThenTheReasonInTheBye() throws Exception {
        connect();
        SdsSession session = open(SessionRequest.toGroup(FIRE), "");
        assertThat(fromClient.header("Recv-Info")).isEqualTo(PACKAGES);
        assertThat(fromClient.header("Allow")).contains("INFO");

        assertThat(remainingData()).isEqualTo("0");
        assertThat(session.releaseAnnounced().get()).isEqualTo(ReleaseNotice.of("time limit expiry", true));
        session.send(session.message().text("x".repeat(500)).build());
        assertThat(msrp.next()).contains("xxx");
        assertThat(Integer.parseInt(remainingData())).isBetween(500, 600);

        server.ask(next(RawSip.request("BYE", "", "Reason: Q.850;cause=16, SIP;cause=200;text=\"data volume limit\"")));
        msrp.close();
        assertThat(session.ended().get()).isEqualTo("the other side ended the session: data volume limit");
    }

    @Test
    void aFileShowsTheWarningAndThenTheReasonInTheBye(@TempDir Path folder) throws Exception {
        connect();
        SentFile file = client.send(ShortData.to("sip:bob@example.org")
                .file(Files.write(folder.resolve("map"), new byte[32 << 20]))
                .withMsrp());
        acceptInvite("");

        assertThat(Long.parseLong(remainingData())).isBetween(1L, 32L << 20);
        assertThat(file.releaseAnnounced().get().reason()).hasValue("time limit expiry");

        server.ask(next(RawSip.request("BYE", "", "Reason: SIP;cause=200;text=\"time limit expiry\"")));
        server.drain();
        msrp.close();
        assertThat(file.result().get().toString()).contains("time limit expiry");
    }

    @ParameterizedTest
    @CsvSource({
        "'', '', 200",
        "dtmf, 0a01, 469",
        "'', 0a01, 469",
        "g.3gpp.mcdata-com-release, '', 400",
        "g.3gpp.mcdata-com-release, 0a, 400",
        "g.3gpp.mcdata-com-release, 0a02, 488"
    })
    void anyOtherInfoIsAnsweredAndLeavesTheSessionAlone(String name, String hex, int status) throws Exception {
        connect();
        server.ask(invite("sendrecv"));
        SdsSession session = inbox.invitation().accept();
        acknowledge(server.next());
        assertThat(fromClient.header("Recv-Info")).isEqualTo(PACKAGES);
        String info = RawSip.request(
                "INFO",
                RawSip.octets(hex),
                name.isEmpty() ? "Subject: none" : "Info-Package: " + name,
                "Content-Type: " + Body.SIGNALLING);

        RawSip response = server.ask(next(info));

        assertThat(response.status()).isEqualTo(status);
        assertThat(response.header("Recv-Info")).isEqualTo(status == 469 ? PACKAGES : null);
        sendByMsrp("still here", "");
        assertThat(session.releaseAnnounced()).isNotDone();
    }

    @Test
    void anInfoOutsideOurDialogsGets481() throws Exception {
        connect();
        assertThat(server.ask(example(INTENT)).status()).isEqualTo(481);
    }
}
