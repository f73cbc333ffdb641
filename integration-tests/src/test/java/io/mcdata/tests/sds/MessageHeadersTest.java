package io.mcdata.tests.sds;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The headers that an application adds to one message, as a server sees them. */
class MessageHeadersTest extends ScriptedContentServerFixture {
    MessageHeadersTest() throws IOException {}

    private static ShortData.Builder urgent() {
        return ShortData.to("sip:bob@example.org")
                .header("Resource-Priority", "mcpttp.4")
                .header("X-Unit", "a, b")
                .header("X-Unit", "c");
    }

    private static void assertUrgent(RawSip request, String method) {
        assertThat(request.startLine()).startsWith(method);
        assertThat(request.text()).contains("\r\nResource-Priority: mcpttp.4\r\n");
        assertThat(String.join(", ", request.headers("X-Unit"))).isEqualTo("a, b, c");
    }

    private Path plan() throws IOException {
        return Files.writeString(folder.resolve("plan.txt"), "abc");
    }

    @Test
    void theyReplaceTheClientsHeaderOnThatMessageAlone() throws Exception {
        builder.header("Resource-Priority", "mcpttp.0");
        connect();

        client.send(urgent().text("Help").build());
        RawSip first = server.answer("202 Accepted");
        client.send(HELLO);
        RawSip second = server.answer("202 Accepted");

        assertUrgent(first, "MESSAGE");
        assertThat(first.headers("Resource-Priority")).containsExactly("mcpttp.4");
        assertThat(second.headers("Resource-Priority")).containsExactly("mcpttp.0");
        assertThat(second.headers("X-Unit")).isEmpty();
    }

    @Test
    void theyAreOnTheInviteThatFollowsARefusalForSize() throws Exception {
        connect();

        client.send(urgent().text("Help").build());

        assertUrgent(server.answer("413 Request Entity Too Large"), "MESSAGE");
        assertUrgent(server.next(), "INVITE");
    }

    @Test
    void theyAreOnTheInviteForAFile() throws Exception {
        connect();

        client.send(urgent().file(plan()).withMsrp());

        assertUrgent(server.next(), "INVITE");
    }

    @Test
    void theyAreOnTheMessageForAnUploadedFileButNotOnTheUpload() throws Exception {
        connect(FileOptions.defaults());

        client.send(urgent().file(plan()));
        assertThat(server.answer("200 OK").headers("X-Unit")).as("discovery").isEmpty();
        server.ask(discoveryAnswer(url + "/up"));

        assertThat(http("201 Created\r\nLocation: /f/1\r\nContent-Length: 0\r\n\r\n"))
                .doesNotContain("X-Unit");
        assertUrgent(server.answer("202 Accepted"), "MESSAGE");
    }
}
