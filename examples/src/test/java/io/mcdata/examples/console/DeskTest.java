package io.mcdata.examples.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Position;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeskTest {
    @AutoClose("shutdown")
    private final ExecutorService ui = Executors.newSingleThreadExecutor();

    private <T> T onUi(Callable<T> task) throws Exception {
        return ui.submit(task).get();
    }

    @Test
    void marksEachRecipientAndShowsTheSameAfterARestart() throws Exception {
        try (Lab lab = Lab.start();
                McDataClient control =
                        lab.client(DispatcherConsole.SELF).callbackExecutor(ui).build();
                McDataClient reader = lab.client("sip:engine7@example.org").build();
                McDataClient idler = lab.client("sip:ladder2@example.org").build()) {
            Desk desk = onUi(() -> new Desk(control, List.of(), ui));
            reader.onMessage(reader::markRead);
            idler.onMessage(message -> {});
            for (McDataClient each : List.of(control, reader, idler)) {
                each.connect();
            }

            UUID sent = onUi(() -> desk.send(ShortData.toGroup(Lab.EVERYONE).text("Go")));
            UUID refused =
                    onUi(() -> desk.send(ShortData.to("sip:nobody@example.org").text("x")));
            reader.send(ShortData.to(control.id())
                    .application(FieldUnits.TRACKING)
                    .location(Position.of(0, 0))
                    .build());

            await().until(() -> onUi(() -> desk.trails.containsKey(reader.id())
                    && desk.conversations.get(sent).get(0).marks.size() == 2
                    && desk.conversations
                            .get(sent)
                            .get(0)
                            .marks
                            .get(reader.id())
                            .isRead()));
            Desk.Line line = onUi(() -> desk.conversations.get(sent).get(0));
            assertThat(line.marks).containsEntry(idler.id(), DispositionType.DELIVERED);
            await().untilAsserted(() -> assertThat(
                            onUi(() -> desk.conversations.get(refused).get(0).result))
                    .contains("404"));
            Desk restarted = onUi(() -> new Desk(
                    control,
                    control.history(HistoryQuery.builder().newestFirst().build()),
                    ui));
            assertThat(restarted.conversations).containsOnlyKeys(sent, refused);
            assertThat(restarted.conversations.get(sent).get(0).marks).isEqualTo(line.marks);
        }
    }

    @Test
    void anAttachmentWaitsForTheDispatcherAndIsMarkedWhenSaved(@TempDir Path folder) throws Exception {
        try (Lab lab = Lab.start();
                McDataClient control = lab.client(DispatcherConsole.SELF)
                        .callbackExecutor(ui)
                        .files(FileOptions.defaults().withDownloadFolder(folder.resolve("in")))
                        .build()) {
            Desk desk = onUi(() -> new Desk(control, List.of(), ui));
            control.connect();
            Path file = Files.writeString(folder.resolve("plan.txt"), "north gate");
            UUID id = onUi(() -> desk.attach(ShortData.to(control.id()), file, "Level 2"));
            await().until(() -> onUi(() -> desk.conversations.get(id).size() == 2));
            List<Desk.Line> lines = desk.conversations.get(id);
            assertThat(Desk.text(lines.get(1).message)).isEqualTo("plan.txt (1 kB)\nLevel 2");

            ui.execute(() -> desk.download(lines.get(1)));

            await().until(() -> onUi(() -> lines.get(0).marks.containsValue(DispositionType.FILE_COMPLETED)
                    && lines.get(1).result.startsWith("saved as")));
            assertThat(folder.resolve("in/plan.txt")).hasContent("north gate");
        }
    }

    @Test
    void aPeersTextIsNeverHtml() {
        javax.swing.JLabel label = Look.faint("<html><b>x\u202e");

        assertThat(label.getClientProperty(javax.swing.plaf.basic.BasicHTML.propertyKey))
                .isNull();
        assertThat(label.getText()).isEqualTo("<html><b>x ");
    }
}
