package io.mcdata.cli.internal.capture;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads the pcap and pcapng formats, a packet at a time. */
public final class CaptureFile {
    private static final int PCAP_MICROS = 0xA1B2_C3D4;
    private static final int PCAP_NANOS = 0xA1B2_3C4D;
    private static final int SECTION = 0x0A0D_0D0A;
    private static final int BYTE_ORDER = 0x1A2B_3C4D;
    private static final int MAX_BLOCK = 1 << 20;
    private static final int MAX_INTERFACES = 4_096;

    /** A capture interface. Its timestamps count {@code ticks} a second, from {@code offset} seconds after 1970. */
    private record CaptureInterface(int type, BigInteger ticks, long offset) {
        Instant time(long count) {
            BigInteger[] parts = new BigInteger(Long.toUnsignedString(count)).divideAndRemainder(ticks);
            return Instant.ofEpochSecond(
                    (parts[0].longValue() + offset) & 0xFF_FFFF_FFFFL,
                    parts[1].multiply(BigInteger.valueOf(1_000_000_000))
                            .divide(ticks)
                            .longValue());
        }
    }

    private static final class OverLimit extends IOException {
        private static final long serialVersionUID = 1;

        OverLimit(String what) {
            super(what);
        }
    }

    private final InputStream in;
    private final Layers layers;
    private final List<CaptureInterface> interfaces = new ArrayList<>();
    private ByteOrder order = ByteOrder.BIG_ENDIAN;
    private Instant latest = Instant.EPOCH;
    private long packets;

    private CaptureFile(InputStream in, Traffic traffic) {
        this.in = in;
        layers = new Layers(traffic);
    }

    /** Whether a file is a pcap or pcapng capture, judging by its first twelve octets. */
    public static boolean isOne(byte[] start) {
        int magic = start.length < 12 ? 0 : ByteBuffer.wrap(start).getInt();
        return isPcap(magic)
                || isPcap(Integer.reverseBytes(magic))
                || (magic == SECTION
                        && List.of(BYTE_ORDER, Integer.reverseBytes(BYTE_ORDER))
                                .contains(ByteBuffer.wrap(start).getInt(8)));
    }

    private static boolean isPcap(int magic) {
        return magic == PCAP_MICROS || magic == PCAP_NANOS;
    }

    /**
     * Passes a capture's messages to {@code traffic}. A file that is cut off or damaged yields the messages before the
     * damage, and a warning.
     */
    public static void read(InputStream in, Traffic traffic) throws IOException {
        CaptureFile file = new CaptureFile(in, traffic);
        try {
            int magic = file.take(4).getInt();
            if (magic == SECTION) {
                file.readBlocks();
            } else {
                file.readRecords(magic);
            }
        } catch (EOFException e) {
            traffic.warning("the capture is cut off after packet " + file.packets);
        } catch (OverLimit e) {
            traffic.warning("after packet " + file.packets + " the capture is damaged, or has " + e.getMessage()
                    + ", and the rest is left out");
        } catch (IndexOutOfBoundsException | ZipException e) {
            traffic.warning("the capture is damaged after packet " + file.packets + ", and the rest is left out");
        }
        file.layers.end();
    }

    private ByteBuffer take(int count) throws IOException {
        if (count > MAX_BLOCK) {
            throw new OverLimit("a packet larger than the limit of " + MAX_BLOCK + " octets");
        }
        byte[] bytes = in.readNBytes(Objects.checkIndex(count, MAX_BLOCK + 1));
        if (bytes.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(bytes).order(order);
    }

    /** Reads the next octets, or returns null at the end of the file. */
    private @Nullable ByteBuffer next(int count) throws IOException {
        int first = in.read();
        return first < 0
                ? null
                : ByteBuffer.allocate(count)
                        .put((byte) first)
                        .put(take(count - 1))
                        .order(order);
    }

    private void readRecords(int magic) throws IOException {
        order = isPcap(magic) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        long nanos = magic == PCAP_NANOS || Integer.reverseBytes(magic) == PCAP_NANOS ? 1 : 1_000;
        int type = take(20).getInt(16) & 0xFFFF;
        for (ByteBuffer head = next(16); head != null; head = next(16)) {
            packet(
                    type,
                    Instant.ofEpochSecond(
                            Integer.toUnsignedLong(head.getInt(0)), Integer.toUnsignedLong(head.getInt(4)) * nanos),
                    take(head.getInt(8)));
        }
    }

    private void readBlocks() throws IOException {
        for (int type = SECTION; ; ) {
            readBlock(type);
            ByteBuffer next = next(4);
            if (next == null) {
                return;
            }
            type = next.getInt(0);
        }
    }

    private void readBlock(int type) throws IOException {
        ByteBuffer head = take(type == SECTION ? 8 : 4);
        if (type == SECTION) {
            order = head.order(ByteOrder.BIG_ENDIAN).getInt(4) == BYTE_ORDER
                    ? ByteOrder.BIG_ENDIAN
                    : ByteOrder.LITTLE_ENDIAN;
            interfaces.clear();
        }
        int rest = Objects.checkIndex(head.order(order).getInt(0) - 4 - head.limit(), Integer.MAX_VALUE);
        switch (type) {
            case 1 -> {
                if (interfaces.size() == MAX_INTERFACES) {
                    throw new OverLimit("more than the limit of " + MAX_INTERFACES + " interfaces");
                }
                interfaces.add(readInterface(take(rest)));
            }
            case 2, 6 -> {
                ByteBuffer block = take(rest);
                CaptureInterface captureInterface = interfaces.get(type == 6 ? block.getInt(0) : block.getShort(0));
                packet(
                        captureInterface.type,
                        captureInterface.time((long) block.getInt(4) << 32 | Integer.toUnsignedLong(block.getInt(8))),
                        block.slice(20, block.getInt(12)));
            }
            case 3 -> {
                ByteBuffer block = take(rest);
                packet(interfaces.get(0).type, latest, block.slice(4, Math.min(block.getInt(0), rest - 8)));
            }
            // Other blocks are read and discarded, because a pipe refuses skip().
            default -> {
                for (int left = rest; left > 0; left -= MAX_BLOCK / 2) {
                    take(Math.min(left, MAX_BLOCK / 2));
                }
            }
        }
    }

    private static CaptureInterface readInterface(ByteBuffer block) {
        BigInteger ticks = BigInteger.TEN.pow(6);
        long offset = 0;
        for (int at = 8;
                at + 8 <= block.limit() && block.getShort(at) != 0;
                at += 4 + (((block.getShort(at + 2) & 0xFFFF) + 3) & ~3)) {
            if (block.getShort(at) == 9) {
                ticks = (block.get(at + 4) < 0 ? BigInteger.TWO : BigInteger.TEN).pow(block.get(at + 4) & 0x7F);
            } else if (block.getShort(at) == 14) {
                offset = block.getLong(at + 4);
            }
        }
        return new CaptureInterface(block.getShort(0) & 0xFFFF, ticks, offset);
    }

    private void packet(int linkType, Instant time, ByteBuffer bytes) {
        packets++;
        latest = time;
        layers.frame(packets, time, linkType, bytes.order(ByteOrder.BIG_ENDIAN));
    }
}
