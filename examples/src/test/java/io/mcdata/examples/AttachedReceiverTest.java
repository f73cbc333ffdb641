package io.mcdata.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.ShortData;
import io.mcdata.examples.attach.AttachedReceiver;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Child;
import io.mcdata.testing.Ports;
import io.mcdata.testkit.Lab;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AttachedReceiverTest {
    @Test
    void theConsoleRegistersAndItsClientReadsAMessage(@TempDir Path folder) throws Exception {
        try (Lab lab = Lab.start();
                McDataClient ann = lab.client("sip:ann@example.org").build();
                Child console = Child.java(
                        folder,
                        Map.of(),
                        AttachedReceiver.class,
                        "127.0.0.1",
                        "" + lab.address().getPort(),
                        "127.0.0.1",
                        "" + Ports.free())) {
            console.awaitText("MCData is ONLINE");
            ann.connect();

            assertThat(ann.send(ShortData.to("sip:bob@example.org")
                                    .text("Gate 2")
                                    .request(DispositionRequest.READ)
                                    .build())
                            .read()
                            .get())
                    .isTrue();
            console.closeStdin();
            assertThat(console.succeeded()).contains("MCData: Gate 2").doesNotContain("a request of its own");
        }
    }
}
