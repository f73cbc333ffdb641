package io.mcdata.testkit;

import io.mcdata.testing.RawMsrp;
import io.mcdata.testing.RawSip;
import java.io.IOException;
import java.net.ServerSocket;
import org.junit.jupiter.api.AutoClose;

/** For tests in which the scripted server also has an MSRP listener. */
abstract class AgainstRawMedia extends AgainstRawServer {
    @AutoClose
    final ServerSocket listener = RawMsrp.listener();

    AgainstRawMedia() throws IOException {}

    String sdp(String direction, String setup) {
        return "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=message "
                + listener.getLocalPort()
                + " TCP/MSRP *\r\na=" + direction + "\r\na=path:msrp://127.0.0.1:" + listener.getLocalPort()
                + "/peer;tcp\r\na=setup:" + setup + "\r\n";
    }

    String success(RawSip invite, String sdp) {
        return invite.reply(
                                "200 OK",
                                "Contact: <sip:focus@example.org>",
                                "Record-Route: <sip:b;lr>, <sip:a;lr>",
                                "Content-Type: application/sdp")
                        .replace("Length: 0", "Length: " + sdp.length())
                + sdp;
    }

    /** Returns the ACK. */
    RawSip accept(RawSip invite, String sdp) throws Exception {
        server.send(success(invite, sdp));
        return server.next();
    }

    static String path(RawSip message) {
        return message.body().replaceFirst("(?s).*a=path:(\\S+).*", "$1");
    }

    static int port(RawSip message) {
        return Integer.parseInt(message.body().replaceFirst("(?s).*m=message (\\d+).*", "$1"));
    }

    static String inDialog(String method, RawSip success) {
        return RawSip.request(method, "")
                .replaceFirst("To: .*", "To: " + success.header("To"))
                .replaceFirst("From: .*", "From: " + success.header("From"))
                .replaceFirst("Call-ID: .*", "Call-ID: " + success.header("Call-ID"));
    }

    String invite(String direction) {
        return RawSip.request(
                "INVITE",
                sdp(direction, "actpass"),
                "Contact: <sip:focus@example.org>",
                "Content-Type: application/sdp");
    }
}
