package io.mcdata.cli.internal.options;

import io.mcdata.cli.internal.capture.PcapWriter;
import io.mcdata.cli.internal.io.Outputs;
import io.mcdata.sip.SipPacket;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The file of {@code --pcap}, if there is one. */
public final class PcapRecording implements AutoCloseable {
    private final Optional<Path> file;
    private final @Nullable PcapWriter writer;

    public PcapRecording(Optional<Path> file) {
        this.file = file;
        try {
            writer = file.isEmpty() ? null : new PcapWriter(Outputs.open(file.get()));
        } catch (IOException e) {
            throw Outputs.failure(file.orElseThrow(), e);
        }
    }

    public void add(SipPacket packet) {
        if (writer != null) {
            writer.write(packet);
        }
    }

    @Override
    public void close() {
        try {
            if (writer != null) {
                writer.close();
            }
        } catch (IOException e) {
            throw Outputs.failure(file.orElseThrow(), e);
        }
    }
}
