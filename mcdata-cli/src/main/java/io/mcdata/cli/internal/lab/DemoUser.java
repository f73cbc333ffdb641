package io.mcdata.cli.internal.lab;

import io.mcdata.core.Alert;
import io.mcdata.core.Disposition;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** One client of the demo, and what has reached that client. */
final class DemoUser implements AutoCloseable {
    final String name;
    final McDataClient client;
    final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    final BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
    final BlockingQueue<Disposition> dispositions = new LinkedBlockingQueue<>();

    /** The alerts that the server has confirmed or passed on, and their ends. */
    final BlockingQueue<Alert> alerts = new LinkedBlockingQueue<>();

    DemoUser(String name, McDataClientBuilder builder, Path folder) {
        this.name = name;
        client = builder.timeout(DemoStage.PATIENCE)
                .files(FileOptions.defaults().withDownloadFolder(folder.resolve(name)))
                .build();
        client.onMessage(messages::add);
        client.onFile(offers::add);
        client.onDisposition(dispositions::add);
        client.alerts().onAlert(alert -> {
            if (!alert.isRepeat() && (alert.state() == Alert.State.ACTIVE || !alert.isActive())) {
                alerts.add(alert);
            }
        });
    }

    @Override
    public void close() {
        client.close();
    }
}
