package io.mcdata.tests.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedMediaFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;

/** Plays the server's side of one dialog, with the requests of the procedure examples. */
abstract class ExampleDialogFixture extends ScriptedMediaFixture {
    static final String FIRE = "sip:fire@example.org";
    static final String INFO_TYPE = "application/vnd.3gpp.mcdata-info+xml";

    RawMsrp msrp;

    /** The client's INVITE or its 200, whichever made the dialog. */
    RawSip fromClient;

    private String from;
    private String to;
    private int sequence = 1;

    ExampleDialogFixture() throws IOException {}

    @AfterEach
    void closeMsrp() throws IOException {
        if (msrp != null) {
            msrp.close();
        }
    }

    /** Reads an example, with the test's own loopback listener in place of the documentation addresses. */
    String example(String name) throws IOException {
        return sized(Files.readString(Prerequisites.sharedData("procedure-examples/" + name), ISO_8859_1)
                .replaceAll("192\\.0\\.2\\.\\d+", "127.0.0.1")
                .replace("2855", Integer.toString(listener.getLocalPort()))
                .replace("/s1;tcp", "/peer;tcp"));
    }

    static String sized(String message) {
        int length = message.length() - message.indexOf("\r\n\r\n") - 4;
        return message.replaceFirst("Content-Length: \\d+", "Content-Length: " + length);
    }

    static String info(String elements) {
        return "<mcdatainfo xmlns=\"urn:3gpp:ns:mcdataInfo:1.0\"><mcdata-Params>" + elements
                + "</mcdata-Params></mcdatainfo>";
    }

    /** Acknowledges the client's 200, and takes its MSRP connection. */
    void acknowledge(RawSip success) throws Exception {
        assertThat(success.status()).isEqualTo(200);
        fromClient = success;
        from = success.header("From");
        to = success.header("To");
        server.send(inDialog("ACK", success).replaceFirst("CSeq: .*", "CSeq: 1 ACK"));
        bind();
    }

    /** Accepts the client's next INVITE, with further header lines in the 200. */
    void acceptInvite(String headerLines) throws Exception {
        fromClient = server.next();
        from = fromClient.header("To") + ";tag=t";
        to = fromClient.header("From");
        String direction = fromClient.body().contains("a=sendonly") ? "recvonly" : "sendrecv";
        server.ask(success(fromClient, sdp(direction, "passive"))
                .replaceFirst("Content-Length", headerLines + "Content-Length"));
        msrp = new RawMsrp(listener.accept());
    }

    SdsSession open(SessionRequest request, String headerLines) throws Exception {
        SdsSession session = client.openSession(request);
        acceptInvite(headerLines);
        msrp.answer(200);
        assertThat(session.opened().get().isAccepted()).isTrue();
        return session;
    }

    private void bind() throws IOException {
        msrp = new RawMsrp(listener.accept());
        msrp.answer(200);
    }

    /** Moves a request into the dialog, as the server's next request. */
    String next(String request) {
        return request.replaceFirst("From: .*", "From: " + from)
                .replaceFirst("To: .*", "To: " + to)
                .replaceFirst("Call-ID: .*", "Call-ID: " + fromClient.header("Call-ID"))
                .replaceFirst("branch=.*", "branch=z9hG4bK" + UUID.randomUUID())
                .replaceFirst("CSeq: \\d+", "CSeq: " + ++sequence);
    }

    /** Sends a re-INVITE with the unchanged SDP and these elements of mcdata-info, and acknowledges its 200. */
    void reinvite(String elements) throws Exception {
        RawSip success =
                server.ask(next(RawSip.message("application/sdp", sdp("sendrecv", "passive"), INFO_TYPE, info(elements))
                        .replace("MESSAGE", "INVITE")
                        .replaceFirst("Content-Type", "Contact: <sip:focus@example.org>\r\nContent-Type")));
        assertThat(success.status()).isEqualTo(200);
        server.send(inDialog("ACK", success).replaceFirst("CSeq: .*", "CSeq: " + sequence + " ACK"));
        assertThat(server.drain()).isEmpty();
    }

    /** Sends short data on the MSRP connection, and checks that the client takes it. */
    void sendByMsrp(String text, String optionalIesInHex) throws IOException {
        RawSip sds = new RawSip(RawSip.sds(text, optionalIesInHex), "TCP");
        String id = "t" + UUID.randomUUID().toString().substring(0, 8);
        assertThat(msrp.ask(
                        RawMsrp.send(id, path(fromClient), id, "1-*/*", sds.header("Content-Type"), sds.body(), '$')))
                .isEqualTo(200);
    }

    /** Answers a request of the client's inside the dialog. */
    void answer(RawSip request, String status, String... headers) throws IOException {
        server.send(request.reply(status, headers).replaceFirst("(;tag=[^;\r]+);tag=t\r", "$1\r"));
    }
}
