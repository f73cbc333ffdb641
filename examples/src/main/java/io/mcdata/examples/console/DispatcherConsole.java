package io.mcdata.examples.console;

import com.formdev.flatlaf.FlatDarkLaf;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.security.KeySource;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.store.SqliteStore;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import java.awt.GraphicsEnvironment;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.swing.JFrame;
import javax.swing.SwingUtilities;

/** Starts a lab, four field units and the console. The argument, if any, is a file that keeps the history. */
public final class DispatcherConsole {
    static final String GROUP = "sip:fire@example.org";
    static final String SELF = "sip:control@example.org";

    /** Each user's files are in a folder of their own here. */
    static final Path FOLDER = Path.of("console-files");

    private static final String TITLE = "MCData dispatcher";

    /** Made up for this run. */
    private static final KeySource GROUP_KEY =
            KeySource.preShared("00000001", new SecureRandom().generateSeed(16), GROUP);

    private DispatcherConsole() {}

    public static void main(String[] args) throws IOException, StoreException {
        if (GraphicsEnvironment.isHeadless()) {
            System.err.println("The console needs a display.");
            System.exit(1);
        }
        try (LabKms kms = LabKms.start();
                Lab lab = Lab.builder()
                        .group(GROUP)
                        .kms(kms)
                        .requireAuthorisation(true)
                        .requireAffiliation(true)
                        .tdc1(Duration.ofMillis(500))
                        .start();
                MessageStore store = args.length > 0 ? SqliteStore.open(Path.of(args[0])) : MessageStore.inMemory();
                FieldUnits units = new FieldUnits(user -> signOn(lab, kms, user));
                McDataClient client = signOn(lab, kms, SELF)
                        .store(store)
                        .callbackExecutor(SwingUtilities::invokeLater)
                        .build()) {
            List<StoredMessage> earlier = client.history(HistoryQuery.builder()
                    .newestFirst()
                    .limit(500)
                    .maxOctets(8 << 20)
                    .build());
            CompletableFuture<Void> closed = new CompletableFuture<>();
            CompletableFuture.runAsync(() -> open(client, earlier, units.ids(), closed), SwingUtilities::invokeLater)
                    .join();
            client.affiliate(GROUP);
            client.start();
            units.start();
            // Closing waits for the listeners, so it happens here and not on Swing's thread.
            closed.join();
        }
    }

    private static McDataClientBuilder signOn(Lab lab, LabKms kms, String user) {
        return lab.client(user)
                .files(FileOptions.defaults().withDownloadFolder(FOLDER.resolve(Desk.name(McDataId.of(user)))))
                .accessToken(() -> "lab")
                .keys(kms.keySource())
                .keys(GROUP_KEY);
    }

    private static void open(
            McDataClient client, List<StoredMessage> earlier, List<McDataId> units, CompletableFuture<Void> closed) {
        FlatDarkLaf.setup();
        Desk desk = new Desk(client, earlier, SwingUtilities::invokeLater);
        JFrame frame = new JFrame(TITLE);
        desk.alerts.onChange(() -> {
            int standing = desk.alerts.entries().size();
            frame.setTitle(standing == 0 ? TITLE : AlertBanner.heading(standing) + " - " + TITLE);
        });
        desk.alerts.onNewAlert = () -> {
            frame.setState(JFrame.NORMAL);
            frame.toFront();
            frame.getToolkit().beep();
        };
        frame.setContentPane(new ConsoleView(desk, McDataId.of(GROUP), units).root);
        frame.setDefaultCloseOperation(JFrame.DISPOSE_ON_CLOSE);
        frame.addWindowListener(new WindowAdapter() {
            @Override
            public void windowClosed(WindowEvent event) {
                closed.complete(null);
            }
        });
        frame.setSize(1280, 800);
        frame.setLocationRelativeTo(null);
        frame.setVisible(true);
    }
}
