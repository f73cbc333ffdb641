package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.MalformedMessageException;
import io.mcdata.codec.McDataMessage;
import io.mcdata.codec.Payload;
import io.mcdata.codec.SdsSignallingPayload;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;

/** The same fields to bytes and back, by the codec and by code that checks nothing. */
@State(Scope.Thread)
public class CodecSpeed {
    record Fields(Instant time, UUID conversation, UUID message, DispositionRequest request, String text) {}

    private static final DispositionRequest[] REQUESTS = DispositionRequest.values();

    private final Fields fields = new Fields(
            Instant.ofEpochSecond(1_800_000_000),
            UUID.randomUUID(),
            UUID.randomUUID(),
            DispositionRequest.DELIVERY,
            "x".repeat(100));
    private final byte[] signalling = signalling(fields);
    private final byte[] data = data(fields);

    public CodecSpeed() {
        try {
            if (!Arrays.equals(signalling, plainSignalling(fields))
                    || !Arrays.equals(data, plainData(fields))
                    || !decode().equals(fields)
                    || !plainDecode().equals(fields)) {
                throw new IllegalStateException("the two do not do the same work");
            }
        } catch (MalformedMessageException e) {
            throw new IllegalStateException(e);
        }
    }

    @Benchmark
    public void codec(Blackhole sink) throws MalformedMessageException {
        sink.consume(decode());
        sink.consume(signalling(fields));
        sink.consume(data(fields));
    }

    @Benchmark
    public void byteBuffer(Blackhole sink) {
        sink.consume(plainDecode());
        sink.consume(plainSignalling(fields));
        sink.consume(plainData(fields));
    }

    private Fields decode() throws MalformedMessageException {
        SdsSignallingPayload sds = (SdsSignallingPayload) McDataMessage.decode(signalling);
        Payload.Text text = (Payload.Text)
                ((DataPayload) McDataMessage.decode(data)).payloads().get(0);
        return new Fields(
                sds.dateAndTime(),
                sds.conversationId(),
                sds.messageId(),
                sds.dispositionRequest().orElseThrow(),
                text.text());
    }

    private static byte[] signalling(Fields fields) {
        return SdsSignallingPayload.builder(fields.time, fields.conversation, fields.message)
                .dispositionRequest(fields.request)
                .build()
                .encode();
    }

    private static byte[] data(Fields fields) {
        return DataPayload.of(List.of(Payload.text(fields.text))).encode();
    }

    private Fields plainDecode() {
        ByteBuffer in = ByteBuffer.wrap(signalling);
        return new Fields(
                Instant.ofEpochSecond(in.getLong(1) >>> 24),
                new UUID(in.getLong(6), in.getLong(14)),
                new UUID(in.getLong(22), in.getLong(30)),
                REQUESTS[(in.get(38) & 15) - 1],
                new String(data, 6, ByteBuffer.wrap(data).getShort(3) - 1, UTF_8));
    }

    @SuppressWarnings("EnumOrdinal") // The constants are in wire order.
    private static byte[] plainSignalling(Fields fields) {
        return ByteBuffer.allocate(39)
                .put((byte) 1)
                .put((byte) (fields.time.getEpochSecond() >>> 32))
                .putInt((int) fields.time.getEpochSecond())
                .putLong(fields.conversation.getMostSignificantBits())
                .putLong(fields.conversation.getLeastSignificantBits())
                .putLong(fields.message.getMostSignificantBits())
                .putLong(fields.message.getLeastSignificantBits())
                .put((byte) (0x81 + fields.request.ordinal()))
                .array();
    }

    private static byte[] plainData(Fields fields) {
        byte[] text = fields.text.getBytes(UTF_8);
        return ByteBuffer.allocate(6 + text.length)
                .putShort((short) 0x0301)
                .put((byte) 0x78)
                .putShort((short) (text.length + 1))
                .put((byte) 1)
                .put(text)
                .array();
    }
}
