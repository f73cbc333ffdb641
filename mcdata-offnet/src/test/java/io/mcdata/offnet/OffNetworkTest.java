package io.mcdata.offnet;

import static io.mcdata.testing.Bytes.hex;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.core.Dialect;
import io.mcdata.core.Disposition;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Metrics;
import io.mcdata.core.Problem;
import io.mcdata.core.Protection;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.testing.Bytes;
import io.mcdata.testkit.ManualClock;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One client on a manual clock, against datagrams spelled out from TS 36.579-1 5.5.3.8.9 to 5.5.3.8.12. */
class OffNetworkTest {
    private static final String A = "sip:a@example.org";
    private static final String B = "sip:b@example.org";
    private static final String GROUP = "sip:g@example.org";
    private static final String TIME = "006ab66240";
    private static final String ONES = "01".repeat(32);
    private static final String TEST = "78 0005 01 54657374";
    private static final byte[] PCK = hex("000102030405060708090a0b0c0d0e0f");

    private final ManualClock clock = new ManualClock(Instant.ofEpochSecond(0x6ab66240L));

    @AutoClose
    private final DatagramSocket peer = socket();

    @AutoClose
    private final DatagramSocket stranger = socket();

    private final BlockingQueue<Message> messages = new LinkedBlockingQueue<>();
    private final BlockingQueue<Problem> problems = new LinkedBlockingQueue<>();
    private final OffNetworkClientBuilder builder = OffNetworkClient.builder()
            .id(A)
            .localAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .peer(B, (InetSocketAddress) peer.getLocalSocketAddress())
            .peer(GROUP, (InetSocketAddress) peer.getLocalSocketAddress())
            .scheduler(clock);
    private OffNetworkClient client;

    OffNetworkTest() throws IOException {}

    private static DatagramSocket socket() throws IOException {
        return new DatagramSocket(0, InetAddress.getLoopbackAddress());
    }

    private void open() throws IOException {
        client = builder.build();
        client.onMessage(messages::add);
        client.onProblem(problems::add);
        client.open();
    }

    @AfterEach
    void close() {
        CompletableFuture<Void> closing = CompletableFuture.runAsync(client::close);
        await().pollInterval(Duration.ofMillis(2)).until(() -> {
            clock.advance(Duration.ofSeconds(1));
            return closing.isDone();
        });
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("mcdata"));
    }

    private static String id(String uri) {
        return "%04x".formatted(uri.length()) + Bytes.hexOf(uri);
    }

    private static String fromB(String rest) {
        return "15 07" + TIME + "01" + ONES + id(B) + rest;
    }

    private static String ids(SentMessage sent) {
        return (sent.message().conversationId() + "" + sent.message().messageId()).replace("-", "");
    }

    private static String tight(String digits) {
        return digits.replace(" ", "");
    }

    private void give(DatagramSocket from, String digits) throws IOException {
        from.send(new DatagramPacket(
                hex(digits), hex(digits).length, client.address().orElseThrow()));
    }

    private void give(String digits) throws IOException {
        give(peer, digits);
    }

    /** Returns once the client's loop has done all that it was given: a message with no address ends there at once. */
    private void settle() {
        client.send(ShortData.to("sip:nobody@example.org").text("x").build())
                .result()
                .join();
    }

    /** What has been sent to that socket so far. On loopback a datagram has arrived when its send returns. */
    private List<String> sent(DatagramSocket to) throws IOException {
        settle();
        to.setSoTimeout(1);
        List<String> all = new ArrayList<>();
        try {
            for (DatagramPacket packet = new DatagramPacket(new byte[0xFFFF], 0xFFFF); ; ) {
                to.receive(packet);
                all.add(HexFormat.of().formatHex(packet.getData(), 0, packet.getLength()));
            }
        } catch (SocketTimeoutException none) {
            return all;
        }
    }

    private List<String> after(int millis) throws IOException {
        settle();
        clock.advance(Duration.ofMillis(millis));
        return sent(peer);
    }

    /** The first copy has been seen. */
    private void assertCopies(String datagram, int gap, int copies) throws IOException {
        for (int counter = 2; counter <= copies; counter++) {
            assertThat(after(gap - 1)).as("before copy %d", counter).isEmpty();
            assertThat(after(1)).as("copy %d", counter).containsExactly(tight(datagram));
        }
        assertThat(after(10 * gap)).as("after the last").isEmpty();
    }

    private Message message() throws InterruptedException {
        return requireNonNull(messages.poll(30, TimeUnit.SECONDS), problems::toString);
    }

    @ParameterizedTest
    @CsvSource({"DELIVERY, 81, 02", "READ, 82, 03", "DELIVERY_AND_READ, 83, 04"})
    void table9GoesFiveTimesByTfs1AndTable12AnswersIt(DispositionRequest request, String ie, String type)
            throws Exception {
        open();
        SentMessage sent = client.send(
                ShortData.toGroup(GROUP).text("abcdEFGH").request(request).build());
        String datagram = "15 07" + TIME + "01" + ids(sent) + id(A) + ie + "7b" + id(GROUP) + "78 0009 01"
                + Bytes.hexOf("abcdEFGH");

        assertThat(sent(peer)).containsExactly(tight(datagram));
        assertCopies(datagram, 40, 5);
        assertThat(sent.result().get().isAccepted()).isTrue();
        for (int copy = 0; copy < 5; copy++) {
            give("15 08" + type + TIME + ids(sent) + id(B));
        }
        await().until(() -> client.dropped(Drop.COPY) == 4);
        assertThat(sent.dispositions())
                .extracting(each -> each.type().ordinal() + 1, Disposition::from)
                .containsExactly(tuple(Integer.parseInt(type), Optional.of(McDataId.of(B))));
    }

    @Test
    void table10IsShownOnceAndTable11GoesFiveTimesByTfs2() throws Exception {
        open();
        for (int copy = 0; copy < 5; copy++) {
            give(fromB("81 7b" + id(GROUP) + TEST));
        }
        await().until(() -> client.dropped(Drop.COPY) == 4);

        assertThat(message())
                .extracting(Message::text, Message::from, Message::group)
                .containsExactly("Test", Optional.of(McDataId.of(B)), Optional.of(McDataId.of(GROUP)));
        String delivered = "15 08 02" + TIME + ONES + id(A);
        assertThat(sent(peer)).containsExactly(tight(delivered));
        assertCopies(delivered, 40, 5);

        after(10_000);
        give(fromB("81 7b" + id(GROUP) + TEST));
        await().until(() -> client.metrics().duplicates() == 1);
        assertThat(sent(peer)).as("a later try is notified again").containsExactly(tight(delivered));
        assertThat(messages).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"119, 04", "120, 02 03"})
    void tfs3DecidesBetweenOneNotificationAndTwo(int readAfter, String types) throws Exception {
        builder.notificationCopies(Duration.ofMillis(40), 1);
        open();
        give(fromB("83 7c" + id(A) + TEST));
        Message message = message();
        assertThat(after(119)).isEmpty();

        List<String> all = new ArrayList<>(after(readAfter - 119));
        client.markRead(message);
        all.addAll(after(1_000));

        assertThat(all).extracting(datagram -> datagram.substring(4, 6)).containsExactly(types.split(" "));
    }

    @Test
    void theTimersAndCountersAreSettings() throws Exception {
        builder.messageCopies(Duration.ofMillis(25), 3)
                .notificationCopies(Duration.ofMillis(70), 2)
                .tfs3(Duration.ofMillis(300));
        open();
        client.send(ShortData.to(B).text("x").build());
        assertCopies(sent(peer).get(0), 25, 3);
        give(fromB("83 7c" + id(A) + TEST));
        message();
        assertThat(after(299)).isEmpty();
        assertCopies(after(1).get(0), 70, 2);
    }

    /** TS 33.180 8.5.4 and F.1.4 with the JDK's own primitives. */
    private static byte[] gcm(int mode, byte[] header, byte[] input) throws GeneralSecurityException {
        Mac kdf = Mac.getInstance("HmacSHA256");
        kdf.init(new SecretKeySpec(PCK, "HmacSHA256"));
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                mode,
                new SecretKeySpec(kdf.doFinal(hex("53 10000001 0004")), 16, 16, "AES"),
                new GCMParameterSpec(128, header, 12, 16));
        cipher.updateAAD(header);
        return cipher.doFinal(input);
    }

    @ParameterizedTest
    @CsvSource({"standard, 7a003b, 43", "'standard,merged-ie', '', 7a", "openmcx, 7a003b, 43"})
    void theProtectedCaseOfTables9And10(String dialect, String outer, String type) throws Exception {
        builder.keys(KeySource.preShared("10000001", PCK))
                .keys(KeySource.preShared("20000001", PCK))
                .dialect(Dialect.named(dialect))
                .requireSecure(true);
        open();
        SentMessage sent = client.send(ShortData.to(B).text("Test").build());
        String head = tight("15 07" + TIME + "01" + ids(sent) + id(A) + outer);
        String ours = sent(peer).get(0);

        assertThat(ours).matches(head + type + TIME + "0000000000" + "01.{32}10000001" + "780018.{48}" + "7c" + id(B));
        byte[] envelope = hex(ours.substring(head.length()));
        assertThat(gcm(Cipher.DECRYPT_MODE, Arrays.copyOf(envelope, 32), Arrays.copyOfRange(envelope, 35, 59)))
                .isEqualTo(hex(TEST));

        String header = type + TIME + "0000000000 01" + "ab".repeat(16) + "10000001";
        String theirs =
                outer + header + "78 0018" + HexFormat.of().formatHex(gcm(Cipher.ENCRYPT_MODE, hex(header), hex(TEST)));
        give(fromB(theirs.replace("abab", "abac") + "7c" + id(A)));
        give(fromB("7c" + id(A) + TEST));
        give(fromB(theirs + "7c" + id(A)));
        assertThat(message())
                .extracting(Message::text, each -> each.protection().scheme())
                .containsExactly("Test", Protection.Scheme.PRE_SHARED);
        // Problems have a queue of their own, which a message may overtake.
        await().until(() -> problems.size() == 2);
        assertThat(problems).extracting(Problem::kind).containsExactly(Problem.Kind.SECURITY, Problem.Kind.SECURITY);
    }

    @Test
    void aClearForgeryDoesNotHideTheProtectedMessage() throws Exception {
        builder.keys(KeySource.preShared("10000001", PCK));
        open();
        String header = "43" + TIME + "0000000000 01" + "ab".repeat(16) + "10000001";
        give(fromB(TEST));
        give(fromB("7a003b" + header + "78 0018"
                + HexFormat.of().formatHex(gcm(Cipher.ENCRYPT_MODE, hex(header), hex(TEST)))));
        assertThat(List.of(message(), message()))
                .extracting(each -> each.protection().isEndToEnd())
                .containsExactly(false, true);
    }

    @Test
    void aBacklogLeavesAtOnce() throws Exception {
        client = builder.build();
        IntStream.range(0, 20)
                .forEach(n -> client.send(ShortData.to(B).text("x").build()));
        client.open();
        assertThat(sent(peer)).hasSize(20);
    }

    @Test
    void whatIsNotOursIsCountedAndDropped() throws Exception {
        open();
        for (String junk : List.of(
                "",
                "00",
                "15",
                "ff ff",
                "15 07 00",
                "15 01" + TIME + ONES,
                fromB("23" + "00".repeat(31) + TEST),
                "15 47" + "00".repeat(60))) {
            give(junk);
        }
        give("01 0000");
        give("16 07");
        give(fromB(TEST).substring(3));
        give(fromB("81 7c" + id("sip:c@example.org") + TEST));
        give(fromB("81 7b" + id("sip:h@example.org") + TEST));
        give("15 07" + TIME + "01" + ONES + id(A) + "81 7b" + id(GROUP) + TEST);
        String withLength = tight(fromB("7c" + id(A) + TEST)).substring(2);
        give("15" + "%04x".formatted(withLength.length() / 2) + withLength);

        assertThat(message().text()).isEqualTo("Test");
        assertThat(Stream.of(Drop.values()).map(client::dropped)).containsExactly(8L, 3L, 2L, 1L, 0L);
        assertThat(problems).as("one report for all the junk").hasSize(1);
        assertThat(sent(peer)).isEmpty();
        assertThat(messages).isEmpty();
    }

    @Test
    void aNotificationGoesOnlyToAnAddressInTheMap() throws Exception {
        open();
        give(stranger, fromB("81" + TEST));
        give(stranger, fromB("81" + TEST).replace(id(B), id("sip:c@127.0.0.1:" + stranger.getLocalPort())));

        assertThat(List.of(message(), message()))
                .as("a stranger may be calling for help")
                .hasSize(2);
        assertThat(sent(peer)).hasSize(1);
        assertThat(sent(stranger)).isEmpty();
        assertThat(problems.take().detail()).contains("there is no address for sip:c@");
    }

    @Test
    void whatCannotGoIsRefusedWithTheReason() throws Exception {
        builder.peer("sip:quiet@example.org", (InetSocketAddress) peer.getLocalSocketAddress())
                .allowedSds("sip:quiet@example.org", false)
                .keys(KeySource.preShared("00000001", PCK));
        open();
        Function<ShortData.Builder, String> result =
                data -> client.send(data.build()).result().join().toString();
        int room = 65_507 - hex(fromB("7c" + id(A) + "78 0000 02")).length;

        assertThat(result.apply(ShortData.toGroup("sip:quiet@example.org").text("x")))
                .contains("AllowedSDS is false");
        assertThat(result.apply(ShortData.to(B).binary(new byte[room + 1])))
                .endsWith("65508 octets, and the limit for a datagram is 65507");
        assertThat(result.apply(ShortData.to(B).binary(new byte[60_000]).binary(new byte[60_000])))
                .endsWith("is 65507");
        assertThat(result.apply(ShortData.toGroup(GROUP).text("x").secure())).contains("no place");
        assertThat(result.apply(ShortData.to(B).text("x").secure())).contains("there is no key");
        assertThat(sent(peer)).isEmpty();
        client.send(ShortData.to(B).binary(new byte[room]).build());
        assertThat(sent(peer).get(0)).hasSize(2 * 65_507);
    }

    @Test
    void aFloodStaysWithinTheBounds() throws Exception {
        Queue<Runnable> stuck = new ConcurrentLinkedQueue<>();
        builder.callbackExecutor(stuck::add);
        open();
        for (int n = 1; n <= 12_000; n++) {
            give(fromB("81" + TEST).replace(ONES + id(B), "%064x".formatted(n) + id(B)));
            if (n % 100 == 0) {
                give("01");
                long marks = n / 100;
                await().pollInterval(Duration.ofMillis(1)).until(() -> client.dropped(Drop.OTHER_SERVICE) == marks);
            }
        }
        settle();

        assertThat(client.metrics())
                .extracting(Metrics::received, Metrics::callbackDepth)
                .allMatch(count -> ((Number) count).intValue() <= 10_000 && ((Number) count).intValue() > 9_000);
        assertThat(client.metrics().outboxDepth()).isLessThanOrEqualTo(10_000);
        stuck.forEach(Runnable::run);
        await().pollInterval(Duration.ofMillis(1)).until(() -> {
            clock.advance(Duration.ofDays(1));
            return client.metrics().outboxDepth() == 0;
        });
    }
}
