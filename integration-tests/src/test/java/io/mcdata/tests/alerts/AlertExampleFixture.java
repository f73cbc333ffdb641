package io.mcdata.tests.alerts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.core.McDataId;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.nio.file.Files;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** For tests in which the scripted server sends the examples of alerts. */
abstract class AlertExampleFixture extends ScriptedServerFixture {
    static final String ALERT = "procedure-examples/alert-down.sip";
    static final String CANCEL = "procedure-examples/alert-cancel-down.sip";

    AlertEvents events;

    static String example(String name) throws Exception {
        return Files.readString(Prerequisites.sharedData(name), ISO_8859_1);
    }

    void connectAs(McDataId user) throws Exception {
        builder.user(user.toString()).subscribe(false);
        connect();
        events = new AlertEvents(client);
    }

    int send(String name) throws Exception {
        return send(name, text -> text);
    }

    /** Sends a changed example as a new transaction, and returns the status of the answer. */
    int send(String name, UnaryOperator<String> change) throws Exception {
        String text = change.apply(example(name)).replaceFirst("branch=z9hG4bK", "$0" + UUID.randomUUID());
        int length = new RawSip(text, "TCP").body().length();
        return server.ask(text.replaceFirst("Content-Length: \\d+", "Content-Length: " + length)
                        .replaceFirst("Call-ID: ", "$0" + UUID.randomUUID()))
                .status();
    }

    /** Answers a request with a body that is one mcdata-info document. */
    void answer(RawSip request, String status, String info) throws Exception {
        server.send(request.reply(status, "Content-Type: application/vnd.3gpp.mcdata-info+xml")
                        .replace("Content-Length: 0", "Content-Length: " + info.length())
                + info);
    }
}
