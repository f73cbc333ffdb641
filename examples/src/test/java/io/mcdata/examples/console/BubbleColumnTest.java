package io.mcdata.examples.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import io.mcdata.core.Message;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.awt.Component;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BubbleColumnTest {
    private static Desk.Line line() {
        SdsSignallingPayload signalling = SdsSignallingPayload.builder(
                        Instant.EPOCH, UUID.randomUUID(), UUID.randomUUID())
                .build();
        return new Desk.Line(Message.builder(Message.Direction.SENT, signalling, List.of(Payload.text("Go")))
                .build());
    }

    @Test
    void onlyALineThatIsNewOrHasChangedGetsANewBubble() {
        try (Lab lab = Lab.start();
                McDataClient client = lab.client(DispatcherConsole.SELF).build()) {
            Desk desk = new Desk(client, List.of(), Runnable::run);
            List<Desk.Line> lines =
                    Stream.generate(BubbleColumnTest::line).limit(4).toList();
            BubbleColumn column = new BubbleColumn();
            column.show(desk, lines.subList(0, 3));
            List<Component> before = List.of(column.box.getComponents());

            lines.get(1).result = "accepted";
            column.show(desk, lines.subList(1, 4));

            assertThat(Stream.of(column.box.getComponents()).map(before::indexOf))
                    .containsExactly(-1, 2, -1);
        }
    }
}
