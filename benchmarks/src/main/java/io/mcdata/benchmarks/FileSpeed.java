package io.mcdata.benchmarks;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.testkit.Lab;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BiConsumer;

/**
 * Moves a 1 GiB file to the lab and from it, by HTTP and by MSRP, against a plain socket copy that hashes it. Both
 * clients and the lab share this JVM, and so its heap. The argument is a folder for the files.
 */
public final class FileSpeed {
    private static final long SIZE = 1L << 30;
    private static final int ROUNDS = 3;
    private static final double TARGET = 0.5;

    private FileSpeed() {}

    public static void main(String[] args) throws Exception {
        Path folder = Files.createTempDirectory(
                Path.of(args.length > 0 ? args[0] : System.getProperty("java.io.tmpdir")), "file-speed");
        Path file = folder.resolve("source");
        byte[] hash = fill(file);
        Map<String, List<Long>> nanos = new LinkedHashMap<>();
        BiConsumer<String, Long> record = (name, time) ->
                nanos.computeIfAbsent(name, unused -> new ArrayList<>()).add(time);
        for (int round = 0; round < ROUNDS; round++) {
            record.accept("plain copy", plainCopy(file, folder.resolve("copy"), hash));
            throughLab(file, hash, record);
        }
        Files.delete(file);
        Files.delete(folder);
        System.out.printf(
                Locale.ROOT,
                "1 GiB, median of %d, heap %d MiB, every hash matched%n",
                ROUNDS,
                Runtime.getRuntime().maxMemory() >> 20);
        double plain = median(requireNonNull(nanos.remove("plain copy")));
        System.out.printf(Locale.ROOT, "%-28s %5.2f s%n", "plain copy", plain);
        boolean met = true;
        for (Map.Entry<String, List<Long>> row : nanos.entrySet()) {
            // By MSRP both ways run at once, so their time is set against two copies.
            double ratio = (row.getKey().startsWith("MSRP") ? 2 : 1) * plain / median(row.getValue());
            System.out.printf(
                    Locale.ROOT,
                    "%-28s %5.2f s: ratio %.2f, target %.1f or more%n",
                    row.getKey(),
                    median(row.getValue()),
                    ratio,
                    TARGET);
            met &= ratio >= TARGET;
        }
        System.exit(met ? 0 : 1);
    }

    private static double median(List<Long> nanos) {
        return nanos.stream().sorted().toList().get(nanos.size() / 2) / 1e9;
    }

    private static byte[] fill(Path file) throws IOException, NoSuchAlgorithmException {
        MessageDigest digest = MessageDigest.getInstance("SHA-1");
        SplittableRandom random = new SplittableRandom(1);
        byte[] block = new byte[1 << 16];
        try (FileOutputStream out = new FileOutputStream(file.toFile())) {
            for (long done = 0; done < SIZE; done += block.length) {
                random.nextBytes(block);
                digest.update(block);
                out.write(block);
            }
            out.getFD().sync();
        }
        return digest.digest();
    }

    /** The sender leaves the copying to the kernel. The receiver hashes, writes and syncs, as ours does. */
    private static long plainCopy(Path from, Path to, byte[] hash) throws Exception {
        MessageDigest digest = MessageDigest.getInstance("SHA-1");
        long start = System.nanoTime();
        try (ServerSocketChannel listener =
                        ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
                SocketChannel out = SocketChannel.open(listener.getLocalAddress());
                SocketChannel in = listener.accept();
                FileChannel source = FileChannel.open(from);
                FileChannel copy = FileChannel.open(to, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            FutureTask<Long> sender = new FutureTask<>(() -> {
                long done = 0;
                while (done < SIZE) {
                    done += source.transferTo(done, SIZE - done, out);
                }
                return done;
            });
            new Thread(sender).start();
            ByteBuffer buffer = ByteBuffer.allocate(1 << 18);
            while (copy.position() < SIZE && in.read(buffer.clear()) >= 0) {
                digest.update(buffer.array(), 0, buffer.flip().limit());
                while (buffer.hasRemaining()) {
                    copy.write(buffer);
                }
            }
            copy.force(true);
            sender.get();
        }
        long time = System.nanoTime() - start;
        check(to, hash);
        return Arrays.equals(digest.digest(), hash) ? time : fail("the plain copy's hash");
    }

    private static void throughLab(Path file, byte[] hash, BiConsumer<String, Long> record) throws Exception {
        BlockingQueue<FileOffer> offers = new LinkedBlockingQueue<>();
        try (Lab lab = Lab.start();
                McDataClient ann = lab.client("sip:ann@example.org").build();
                McDataClient bob = lab.client("sip:bob@example.org")
                        .files(FileOptions.defaults().withDownloadFolder(requireNonNull(file.getParent())))
                        .build()) {
            bob.onFile(offers::add);
            bob.connect();
            ann.connect();
            FileData data = ShortData.to(bob.id()).file(file).withName("copy");
            for (boolean msrp : List.of(false, true)) {
                long start = System.nanoTime();
                SendResult result =
                        ann.send(msrp ? data.withMsrp() : data).result().get();
                if (!result.isAccepted()) {
                    fail(result.toString());
                }
                long sent = System.nanoTime();
                Download download = offers.take().accept().get();
                long end = System.nanoTime();
                if (msrp) {
                    record.accept("MSRP, up and down at once", end - start);
                } else {
                    record.accept("HTTP upload", sent - start);
                    record.accept("HTTP download", end - sent);
                }
                check(download.file().orElseThrow(() -> new IOException(download.toString())), hash);
            }
        }
    }

    /** Reads it again, apart from the timing, and deletes it. */
    private static void check(Path copy, byte[] hash) throws IOException, NoSuchAlgorithmException {
        try (DigestInputStream in =
                new DigestInputStream(Files.newInputStream(copy), MessageDigest.getInstance("SHA-1"))) {
            in.transferTo(OutputStream.nullOutputStream());
            if (!Arrays.equals(in.getMessageDigest().digest(), hash)) {
                fail("the hash of " + copy);
            }
        }
        Files.delete(copy);
    }

    private static long fail(String what) {
        throw new IllegalStateException("wrong: " + what);
    }
}
