package io.mcdata.benchmarks;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** MESSAGE and 200 between two SIPp processes over TCP. */
final class Sipp {
    private static final int COUNT = 200_000;

    /** It starts calls only on a timer tick, so a small window would measure the tick. */
    private static final int WINDOW = 1_000;

    private static final String SERVER = """
            <?xml version="1.0"?><scenario name="server"><recv request="MESSAGE"/><send><![CDATA[
            SIP/2.0 200 OK
            [last_Via:]
            [last_From:]
            [last_To:];tag=1
            [last_Call-ID:]
            [last_CSeq:]
            Content-Length: 0

            ]]></send></scenario>
            """;
    private static final String CLIENT = """
            <?xml version="1.0"?><scenario name="client"><send><![CDATA[
            MESSAGE sip:bob@example.org SIP/2.0
            Via: SIP/2.0/TCP [local_ip]:[local_port];branch=[branch]
            From: <sip:ann@example.org>;tag=1
            To: <sip:bob@example.org>
            Call-ID: [call_id]
            CSeq: 1 MESSAGE
            Content-Type: multipart/mixed
            Content-Length: [len]

            BODY]]></send><recv response="200"/></scenario>
            """;

    private Sipp() {}

    /** Empty if SIPp is not installed. */
    static OptionalDouble rate(int bodySize) throws IOException, InterruptedException {
        if (Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .noneMatch(folder -> Files.isExecutable(Path.of(folder, "sipp")))) {
            return OptionalDouble.empty();
        }
        Path answering = Files.writeString(Files.createTempFile("server", ".xml"), SERVER);
        Path asking =
                Files.writeString(Files.createTempFile("client", ".xml"), CLIENT.replace("BODY", "x".repeat(bodySize)));
        int port = Link.freePort();
        Process server = start(answering, port, "");
        try {
            server.waitFor(1, TimeUnit.SECONDS);
            long start = System.nanoTime();
            if (start(asking, Link.freePort(), " -r 1000000 -m " + COUNT + " -l " + WINDOW + " 127.0.0.1:" + port)
                            .waitFor()
                    != 0) {
                throw new IllegalStateException("SIPp failed");
            }
            return OptionalDouble.of(COUNT * 1e9 / (System.nanoTime() - start));
        } finally {
            server.destroyForcibly();
            Files.delete(answering);
            Files.delete(asking);
        }
    }

    private static Process start(Path scenario, int port, String more) throws IOException {
        List<String> command = new ArrayList<>(List.of("sipp", "-sf", scenario.toString()));
        command.addAll(
                List.of(("-t t1 -nostdin -timeout 60 -i 127.0.0.1 -ci 127.0.0.1 -mi 127.0.0.1 -deadcall_wait 0 -p "
                                + port + more)
                        .split(" ")));
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }
}
