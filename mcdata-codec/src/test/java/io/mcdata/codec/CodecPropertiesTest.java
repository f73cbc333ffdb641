package io.mcdata.codec;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Size;

class CodecPropertiesTest {
    @Property(seed = "24282", tries = 2000)
    void anyValueSurvivesEncoding(@ForAll("messages") McDataMessage message) throws MalformedMessageException {
        assertThat(McDataMessage.decode(message.encode())).isEqualTo(message);
    }

    @Property(seed = "24282", tries = 3000)
    void anyBytesGiveAValueOrOurOneError(@ForAll("firstOctets") byte first, @ForAll @Size(max = 80) byte[] rest) {
        checkOutcome(ByteBuffer.allocate(1 + rest.length).put(first).put(rest).array());
    }

    @Property(seed = "24282", tries = 3000)
    void soDoesAnyDamageToAValidMessage(@ForAll("messages") McDataMessage message, @ForAll Random random) {
        byte[] bytes = message.encode();
        for (int i = random.nextInt(3); i >= 0; i--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        checkOutcome(random.nextBoolean() ? bytes : Arrays.copyOf(bytes, random.nextInt(bytes.length + 4)));
    }

    @Property(seed = "23032")
    void aPositionIsWithinOneGridStepAndStaysPut(
            @ForAll @DoubleRange(min = -90, max = 90) double latitude,
            @ForAll @DoubleRange(min = -180, max = 179.99) double longitude) {
        Position position = Position.of(latitude, longitude);

        assertThat(position.latitude()).isCloseTo(latitude, within(1.1e-5));
        assertThat(position.longitude()).isCloseTo(longitude, within(2.2e-5));
        assertThat(Position.of(position.latitude(), position.longitude())).isEqualTo(position);
    }

    @Property(seed = "5547")
    void anyFileNameSurvives(@ForAll("texts") String name) {
        assertThat(FileMetadata.builder().name(name).size(1).build().name()).contains(name);
    }

    /** The explanation agrees with the decoder and covers the bytes; a decoded value is stable from then on. */
    private static void checkOutcome(byte[] bytes) {
        Explanation explanation = Explanation.of(bytes);
        String explained = explanation.fields().stream()
                .map(field -> field.octets().toHex())
                .collect(Collectors.joining());
        try {
            McDataMessage message = McDataMessage.decode(bytes);
            assertThat(explanation.message()).contains(message);
            assertThat(explained).isEqualTo(HexFormat.of().formatHex(bytes));
            assertThat(Explanation.of(message.encode()).message()).contains(message);
        } catch (MalformedMessageException e) {
            assertThat(explanation.error().orElseThrow()).hasMessage(e.getMessage());
            assertThat(e.offset()).isBetween(0, bytes.length);
            assertThat(HexFormat.of().formatHex(bytes)).startsWith(explained);
        }
    }

    @Provide
    Arbitrary<Byte> firstOctets() {
        return Arbitraries.oneOf(Arbitraries.bytes().between((byte) 0, (byte) 0x14), Arbitraries.bytes());
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.randomValue(random -> new Values(random).text());
    }

    @Provide
    Arbitrary<McDataMessage> messages() {
        return Arbitraries.randomValue(random -> new Values(random).message());
    }

    /** Draws messages through the public builders, each optional IE present half the time. */
    private record Values(Random random) {
        McDataMessage message() {
            return switch (random.nextInt(10)) {
                case 0 -> sds();
                case 1 -> fd();
                case 2 -> content();
                case 3 ->
                    maybe(
                                    SdsNotification.builder(
                                            any(DispositionType.SDS.toArray(DispositionType[]::new)),
                                            time(),
                                            id(),
                                            id()),
                                    List.of(
                                            b -> b.application(application()),
                                            b -> b.sender(text()),
                                            b -> b.userLocation(octets())))
                            .build();
                case 4 ->
                    maybe(
                                    FdNotification.builder(
                                            any(DispositionType.FD.toArray(DispositionType[]::new)),
                                            time(),
                                            id(),
                                            id()),
                                    List.of(b -> b.application(application()), b -> b.sender(text())))
                            .build();
                case 5 ->
                    maybe(
                                    FdNetworkNotification.builder(
                                            any(DispositionType.NETWORK.toArray(DispositionType[]::new)),
                                            time(),
                                            id(),
                                            id()),
                                    List.of(b -> b.application(application())))
                            .build();
                case 6 ->
                    maybe(
                                    CommunicationRelease.builder(any(CommunicationRelease.Kind.values())),
                                    List.of(
                                            b -> b.queryRemainingData(),
                                            b -> b.extensionResponse(any(ExtensionResponse.values()))))
                            .build();
                case 7 -> termination();
                case 8 -> offNetwork();
                default ->
                    maybe(
                                    SdsOffNetworkNotification.builder(
                                            any(DispositionType.SDS.toArray(DispositionType[]::new)),
                                            time(),
                                            id(),
                                            id(),
                                            text()),
                                    List.of(b -> b.application(application()), b -> b.userLocation(octets())))
                            .build();
            };
        }

        McDataMessage sds() {
            return maybe(
                            SdsSignallingPayload.builder(time(), id(), id()),
                            List.of(
                                    b -> b.inReplyTo(id()),
                                    b -> b.application(application()),
                                    b -> b.dispositionRequest(any(DispositionRequest.values())),
                                    b -> b.userLocation(octets()),
                                    b -> b.sender(text()),
                                    b -> b.applicationMetadata(octets())))
                    .build();
        }

        McDataMessage fd() {
            return maybe(
                            FdSignallingPayload.builder(time(), id(), id()),
                            List.of(
                                    b -> b.inReplyTo(id()),
                                    b -> b.application(application()),
                                    b -> b.requestCompletion(),
                                    b -> b.mandatoryDownload(),
                                    b -> b.fileUrl(text()),
                                    b -> b.metadata(FileMetadata.of(text())),
                                    b -> b.sender(text()),
                                    b -> b.applicationMetadata(octets())))
                    .build();
        }

        McDataMessage termination() {
            return maybe(
                            FdHttpTermination.builder(any(FdHttpTermination.Kind.values()), id(), id()),
                            List.of(
                                    b -> b.application(application()),
                                            b -> b.extensionResponse(any(ExtensionResponse.values())),
                                    b -> b.releaseResponse(any(FdHttpTermination.ReleaseResponse.values())),
                                            b -> b.fileUrl(text())))
                    .build();
        }

        McDataMessage offNetwork() {
            return maybe(
                            SdsOffNetworkMessage.builder(time(), id(), id(), text(), content()),
                            List.of(
                                    b -> b.inReplyTo(id()),
                                    b -> b.application(application()),
                                    b -> b.dispositionRequest(any(DispositionRequest.values())),
                                    b -> b.group(text()),
                                    b -> b.recipient(text()),
                                    b -> b.userLocation(octets())))
                    .build();
        }

        DataPayload content() {
            int count = 1 + random.nextInt(random.nextInt(20) == 0 ? 255 : 3);
            return random.nextInt(5) == 0
                    ? DataPayload.secured(count, List.of(octets()))
                    : DataPayload.of(Stream.generate(this::payload).limit(count).toList());
        }

        Payload payload() {
            return switch (any(PayloadType.values())) {
                case TEXT -> Payload.text(text());
                case BINARY -> Payload.binary(octets().toByteArray());
                case HYPERLINKS -> Payload.hyperlinks(text());
                case FILEURL -> Payload.fileUrl(text());
                case LOCATION ->
                    Payload.location(Position.of(random.nextDouble(-90, 90), random.nextDouble(-180, 180)));
                case ENHANCED_STATUS -> Payload.enhancedStatus(random.nextInt(65536), any(StatusCoding.values()));
                case INTERWORKING -> Payload.of(PayloadType.INTERWORKING, octets());
                case LOCATION_ALTITUDE -> Payload.altitude(random.nextInt(-32767, 32768));
                case LOCATION_TIMESTAMP -> Payload.timestamp(Instant.ofEpochMilli(random.nextLong(1L << 45)));
                case CODED_TEXT -> Payload.codedText(text(), any(new Charset[] {UTF_8, UTF_16, UTF_16LE}));
            };
        }

        ApplicationId application() {
            return any(new ApplicationId[] {
                ApplicationId.number(random.nextInt(256)), ApplicationId.text(text()), ApplicationId.uri(text())
            });
        }

        String text() {
            int[] codePoints = random.ints(1 + random.nextInt(20), 0, random.nextBoolean() ? 0x80 : 0x20000)
                    .map(point -> point >= 0xD800 && point <= 0xDFFF ? '%' : point)
                    .toArray();
            return new String(codePoints, 0, codePoints.length);
        }

        Octets octets() {
            byte[] bytes = new byte[1 + random.nextInt(random.nextInt(10) == 0 ? 600 : 8)];
            random.nextBytes(bytes);
            return Octets.copyOf(bytes);
        }

        Instant time() {
            return Instant.ofEpochSecond(random.nextLong(1L << 40), random.nextInt(1000));
        }

        UUID id() {
            return new UUID(random.nextLong(), random.nextLong());
        }

        <T> T any(T[] values) {
            return values[random.nextInt(values.length)];
        }

        <B> B maybe(B builder, List<Consumer<B>> steps) {
            steps.stream().filter(step -> random.nextBoolean()).forEach(step -> step.accept(builder));
            return builder;
        }
    }
}
