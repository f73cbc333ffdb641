package io.mcdata.tests.processes;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Child;
import io.mcdata.testing.RawServer;
import io.mcdata.tests.fixtures.CommandRun;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Oversized input, in a JVM with a heap of 64 MiB. One JVM takes every case, since starting it is most of the cost. */
class SmallHeapTest {
    @Test
    void oversizedInputIsRefusedWithItsLimit(@TempDir Path folder) throws Exception {
        try (RawServer server = RawServer.tcp();
                Child child = Child.java(
                        folder, Map.of("JAVA_TOOL_OPTIONS", "-Xmx64m"), Cases.class, "127.0.0.1:" + server.port())) {
            child.succeeded();

            assertThat(server.isConnected())
                    .as("each is refused before anything is sent")
                    .isFalse();
        }
    }

    /** Runs in the child, whose working folder is the test's. A failed assertion ends it with a stack trace. */
    static final class Cases {
        private static final int MIB = 1 << 20;

        private Cases() {}

        public static void main(String[] arguments) throws IOException {
            assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(64L * MIB);
            String send = "send --user sip:a@b --psi sip:c@b --to sip:d@b --server " + arguments[0] + " ";
            settingsFiles(send);
            payloads(send);
            decoding();
        }

        private static void refused(String command, int stdin, String words) {
            byte[] text = new byte[stdin];
            Arrays.fill(text, (byte) 'x');
            new CommandRun(text, Map.of(), command.split(" ")).assertFails(1, words);
        }

        private static String zeros(int size) throws IOException {
            try (RandomAccessFile file = new RandomAccessFile("zeros" + size, "rw")) {
                file.setLength(size);
            }
            return "zeros" + size;
        }

        private static void settingsFiles(String send) throws IOException {
            for (String file : List.of(zeros(MIB + 1), zeros(128 * MIB))) {
                for (String option : List.of(
                        "key-file",
                        "kms-file",
                        "gmk-file",
                        "profile",
                        "password-file",
                        "token-file",
                        "transport tls --ca-file")) {
                    refused(send + "--" + option + " " + file + " Hello", 0, "limit of 1048576 octets");
                }
            }
            refused(send + "--gmk-file " + zeros(16_385) + " Hello", 0, "limit of 16384 octets");
        }

        private static void payloads(String send) throws IOException {
            refused(send + "-", 65_535, "65534");
            refused(send + "-", 262_141, "limit of 262140 octets");
            refused(send + "--binary -", 65_535, "limit of 65534 octets");
            refused(send + "--binary " + zeros(65_535), 0, "limit of 65534 octets");
            refused(send + "--binary " + zeros(128 * MIB), 0, "limit of 65534 octets");
            refused(send + ("--binary " + zeros(65_534) + " ").repeat(16) + "x".repeat(33), 0, "the limit is 1048576");
        }

        private static void decoding() throws IOException {
            ByteArrayOutputStream member = new ByteArrayOutputStream();
            try (OutputStream out = new GZIPOutputStream(member)) {
                out.write(new byte[MIB]);
            }
            try (OutputStream gibibyte = Files.newOutputStream(Path.of("huge.gz"))) {
                for (int n = 0; n < 1_024; n++) {
                    member.writeTo(gibibyte);
                }
            }
            Files.writeString(Path.of("dump"), "00000000  03 00 00 00\n*\n01000001\n");
            Files.write(Path.of("ies"), hex("01 006ab66240" + "11".repeat(32) + "f1".repeat(MIB)));

            for (String file : List.of(zeros(16 * MIB + 1), zeros(128 * MIB), "huge.gz", "dump")) {
                refused("decode " + file, 0, "limit of 16777216 octets");
            }
            refused("decode ies", 0, "limit of 64 optional IEs");
            refused("decode " + zeros(16 * MIB), 0, "needs more than this JVM's heap");
        }
    }
}
