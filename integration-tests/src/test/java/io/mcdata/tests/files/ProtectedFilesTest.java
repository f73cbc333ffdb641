package io.mcdata.tests.files;

import static io.mcdata.testing.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.FdSignallingPayload;
import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.OutboxEntry;
import io.mcdata.core.Protection;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.mime.Body;
import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.MessageKey;
import io.mcdata.security.PayloadProtector;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Ports;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.Kamailio;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that are protected end to end, between clients and through the lab. */
class ProtectedFilesTest {
    private static final String BOB = "sip:bob@example.org";
    private static final byte[] SECRET = hex("0f".repeat(16));
    private static final KeyLookup VAULT =
            KeyLookup.of(MessageKey.of("10000001", SECRET), MessageKey.of("00000001", SECRET));

    @TempDir
    private Path folder;

    private final LabBuilder settings = Lab.builder().tdc1(Duration.ZERO);
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private Lab lab;

    private <T extends AutoCloseable> T closedLater(T resource) {
        opened.push(resource);
        return resource;
    }

    private RecordedEvents user(String name, UnaryOperator<McDataClientBuilder> tweak) throws Exception {
        lab = lab == null ? closedLater(settings.start()) : lab;
        McDataClient client = closedLater(tweak.apply(lab.client("sip:" + name + "@example.org")
                        .files(FileOptions.defaults().withDownloadFolder(folder.resolve(name))))
                .build());
        RecordedEvents inbox = new RecordedEvents(client);
        client.connect();
        return inbox;
    }

    private UnaryOperator<McDataClientBuilder> withKms() throws Exception {
        LabKms kms = closedLater(LabKms.start());
        settings.kms(kms);
        return builder -> builder.keys(kms.keySource());
    }

    private static McDataClientBuilder withSharedKeys(McDataClientBuilder builder) {
        return builder.keys(KeySource.preShared("10000001", SECRET, null))
                .keys(KeySource.preShared("00000001", SECRET, null));
    }

    private FileData file(ShortData.Builder address, boolean msrp, int size) throws IOException {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        FileData data =
                address.request(DispositionRequest.DELIVERY).file(Files.write(folder.resolve("plan.pdf"), bytes));
        return msrp ? data.withMsrp() : data;
    }

    private static Protection assertArrives(RecordedEvents from, RecordedEvents to, FileData data) throws Exception {
        SentFile sent = from.client.send(data);
        Download download = to.offer().accept().get();
        assertThat(download.toString()).startsWith("saved as ");
        assertThat(Files.mismatch(download.file().orElseThrow(), data.path())).isEqualTo(-1);
        assertThat(sent.result().get()).hasToString("accepted");
        assertThat(sent.delivered().get()).isTrue();
        assertThat(sent.transferred()).isEqualTo(Files.size(data.path()));
        return download.protection();
    }

    @AfterEach
    void noHiddenFileIsLeft() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
        try (Stream<Path> all = Files.walk(folder)) {
            assertThat(all).noneMatch(path -> path.toString().endsWith(".part"));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExchangedKeyTravelsWithTheRequestAndProvesTheSender(boolean msrp) throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        RecordedEvents ann = user("ann", keys);
        RecordedEvents bob = user("bob", keys);

        assertThat(assertArrives(ann, bob, file(ShortData.to(BOB).secure(), msrp, 200_000)))
                .hasToString("protected by MIKEY-SAKKE, proven to be from sip:ann@example.org");
        assertThat(assertArrives(ann, bob, file(ShortData.to(BOB), msrp, 10)).isEndToEnd())
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({"false, false, 0", "true, false, 0", "false, true, 16772864", "true, true, 16772864"})
    void sharedKeysAndVaultKeysProtectEveryFileOfAClientThatRequiresIt(boolean msrp, boolean vault, int size)
            throws Exception {
        UnaryOperator<McDataClientBuilder> keys =
                builder -> (vault ? builder.keys(KeySource.of(VAULT)) : withSharedKeys(builder)).requireSecure(true);
        RecordedEvents ann = user("ann", keys);
        RecordedEvents bob = user("bob", keys);

        assertThat(assertArrives(ann, bob, file(ShortData.to(BOB), msrp, size)))
                .hasToString("protected by a pre-shared key, sender not proven");
        assertThat(assertArrives(ann, bob, file(ShortData.toGroup(Lab.EVERYONE), msrp, size / 100)))
                .hasToString("protected by the group key, sender not proven");
    }

    @ParameterizedTest
    @CsvSource({
        "false, true, we hold no PCK 10000001",
        "true, true, we hold no PCK 10000001",
        "false, false, this client requires protection",
        "true, false, this client requires protection"
    })
    void aFileWithoutItsKeyOrWithoutRequiredProtectionIsNotSaved(boolean msrp, boolean secure, String cause)
            throws Exception {
        RecordedEvents ann = user("ann", ProtectedFilesTest::withSharedKeys);
        RecordedEvents bob = user(
                "bob",
                builder -> builder.keys(KeySource.preShared("10000002", SECRET, null))
                        .requireSecure(true));

        ann.client.send(file(secure ? ShortData.to(BOB).secure() : ShortData.to(BOB), msrp, 100_000));

        Download download = bob.offer().accept().get();
        assertThat(download.toString()).startsWith("not saved").contains(cause);
        assertThat(folder.resolve("bob")).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({"false, 16772865, TOO_LARGE", "true, 16772865, TOO_LARGE", "false, 1, NO_KEY", "true, 1, NO_KEY"})
    void aFileThatCannotBeProtectedIsNotSent(boolean msrp, int size, SendResult.Obstacle obstacle) throws Exception {
        RecordedEvents ann = user("ann", builder -> builder);

        SentFile sent = ann.client.send(file(ShortData.to(BOB).secure(), msrp, size));

        assertThat(((SendResult.NotSent) sent.result().get()).obstacle()).isEqualTo(obstacle);
        assertThat(sent.transferred()).isZero();
    }

    @Test
    void aDownloadWaitsForAVaultThatIsAway() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        KeyLookup awayOnce = (id, party) -> {
            if (calls.getAndIncrement() == 0) {
                throw new IOException("away");
            }
            return VAULT.find(id, party);
        };
        RecordedEvents ann = user("ann", ProtectedFilesTest::withSharedKeys);
        RecordedEvents bob = user("bob", builder -> builder.keys(KeySource.of(awayOnce)));

        assertThat(assertArrives(ann, bob, file(ShortData.to(BOB).secure(), false, 10))
                        .keyId())
                .contains("10000001");
        assertThat(calls).hasValue(2);
    }

    @Test
    void theRequestLeavesAndTheOfferIsAcceptedAfterBothClientsHaveRestarted() throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        SqliteStore annsStore = closedLater(SqliteStore.open(folder.resolve("ann.db")));
        SqliteStore bobsStore = closedLater(SqliteStore.open(folder.resolve("bob.db")));
        RecordedEvents bob = user("bob", builder -> keys.apply(builder).store(bobsStore));
        FileData data = file(ShortData.to(BOB).secure(), false, 100_000);
        int closedPort = Ports.free();
        try (McDataClient offline = keys.apply(lab.client("sip:ann@example.org"))
                .server("127.0.0.1", closedPort)
                .files(FileOptions.defaults().withContentServer(lab.contentServer()))
                .store(annsStore)
                .build()) {
            offline.start();
            offline.send(data);
            await().until(() -> offline.metrics().outboxDepth() == 1);
        }
        user("ann", builder -> keys.apply(builder).store(annsStore));
        bob.offer();
        bob.client.close();

        FileOffer again =
                user("bob", builder -> keys.apply(builder).store(bobsStore)).offer();

        Download download = again.accept().get();
        assertThat(download.toString()).contains("proven to be from sip:ann@example.org");
        assertThat(download.file().orElseThrow()).hasSameBinaryContentAs(data.path());
    }

    /** A store that keeps everything but a file's I_MESSAGE, as a store written for release 0.1.0 does. */
    private MessageStore storeThatDropsIMessages(String name) throws Exception {
        MessageStore store = closedLater(SqliteStore.open(folder.resolve(name)));
        UnaryOperator<Message> stripped = message -> message.toBuilder()
                .protection(message.protection().withFileKeyMessage(null))
                .build();
        InvocationHandler dropping = (proxy, method, arguments) -> {
            if (method.getName().equals("add")) {
                arguments[0] = stripped.apply((Message) arguments[0]);
            } else if (method.getName().equals("enqueue") && arguments[0] instanceof OutboxEntry entry) {
                arguments[0] = OutboxEntry.of(
                                stripped.apply(entry.message()),
                                entry.notification().orElse(null),
                                entry.expiry())
                        .withForServer(entry.isForServer());
            }
            return method.invoke(store, arguments);
        };
        return (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(), new Class<?>[] {MessageStore.class}, dropping);
    }

    @Test
    void aRequestWhoseIMessageTheStoreDroppedIsNotSentAfterARestart() throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        MessageStore store = storeThatDropsIMessages("ann.db");
        RecordedEvents bob = user("bob", keys);
        try (McDataClient offline = keys.apply(lab.client("sip:ann@example.org"))
                .server("127.0.0.1", Ports.free())
                .files(FileOptions.defaults().withContentServer(lab.contentServer()))
                .store(store)
                .build()) {
            offline.start();
            offline.send(file(ShortData.to(BOB).secure(), false, 10));
            await().until(() -> offline.metrics().outboxDepth() == 1);
        }

        RecordedEvents ann = user("ann", builder -> keys.apply(builder).store(store));

        await().untilAsserted(() -> assertThat(ann.problems.toString()).contains("has not kept the I_MESSAGE"));
        assertThat(bob.offers).isEmpty();
    }

    @Test
    void aDownloadWhoseIMessageTheStoreDroppedFailsAfterARestart() throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        MessageStore store = storeThatDropsIMessages("bob.db");
        RecordedEvents bob = user("bob", builder -> keys.apply(builder).store(store));
        user("ann", keys).client.send(file(ShortData.to(BOB).secure(), false, 10));
        bob.offer();
        bob.client.close();

        FileOffer again =
                user("bob", builder -> keys.apply(builder).store(store)).offer();

        assertThat(again.accept().get().toString()).contains("not saved", "we hold no PCK");
        assertThat(folder.resolve("bob")).isEmptyDirectory();
    }

    @Test
    void theReplyToAFileWhoseRequestBroughtAKeyIsProtected() throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        RecordedEvents bob = user("bob", keys);

        user("ann", keys).client.send(file(ShortData.to(BOB).secure(), false, 10));

        assertThat(bob.offer().message().reply().text("Seen").build().isSecure())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theReplyToASavedFileIsProtectedIfTheFileWas(boolean secure) throws Exception {
        SqliteStore store = closedLater(SqliteStore.open(folder.resolve("bob.db")));
        RecordedEvents ann = user("ann", ProtectedFilesTest::withSharedKeys);
        RecordedEvents bob = user("bob", builder -> withSharedKeys(builder).store(store));
        ShortData.Builder address = ShortData.toGroup(Lab.EVERYONE);
        ann.client.send(file(secure ? address.secure() : address, false, 10));
        FileOffer offer = bob.offer();
        offer.accept().get();

        bob.client.send(offer.message().reply().text("Seen").build());

        assertThat(ann.message().protection().isEndToEnd()).isEqualTo(secure);
        assertThat(store.history(HistoryQuery.builder().build()))
                .noneMatch(stored -> stored.state() == StoredMessage.State.NEW);
        Message stored = store.history(HistoryQuery.builder().build()).get(0).message();
        assertThat(stored.protection()).isEqualTo(offer.message().protection());
        bob.client.send(stored.reply().text("Seen again").build());
        assertThat(ann.message().protection().isEndToEnd()).isEqualTo(secure);
    }

    @Test
    void aStoreThatCannotRecordTheProtectionDoesNotFailTheDownload() throws Exception {
        MessageStore memory = MessageStore.inMemory();
        InvocationHandler failing = (proxy, method, arguments) -> {
            if (method.getName().equals("recordProtection")) {
                throw new StoreException("the disk is full");
            }
            return method.invoke(memory, arguments);
        };
        MessageStore store = (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(), new Class<?>[] {MessageStore.class}, failing);
        RecordedEvents ann = user("ann", ProtectedFilesTest::withSharedKeys);
        RecordedEvents bob = user("bob", builder -> withSharedKeys(builder).store(store));

        assertThat(assertArrives(ann, bob, file(ShortData.to(BOB).secure(), false, 10))
                        .isEndToEnd())
                .isTrue();
        assertThat(bob.problem().detail()).contains("cannot record the protection", "the disk is full");
    }

    @ParameterizedTest
    @CsvSource({"10000001, 1000, cut short", "10000001, 65580, cut short", "10000002, 1000, saved as"})
    void aCiphertextThatIsCutBeforeItsSecondHeaderEndsIsRefusedIfItsKeyIsOurs(String keyId, int size, String result)
            throws Exception {
        RecordedEvents bob = user("bob", ProtectedFilesTest::withSharedKeys);
        byte[] cut = PayloadProtector.builder("sip:ann@example.org")
                .build()
                .forFiles()
                .protect(100_000, MessageKey.of(keyId, SECRET))
                .open(new ByteArrayInputStream(new byte[100_000]))
                .readNBytes(size);

        user("ann", builder -> builder).client.send(ShortData.to(BOB).file(Files.write(folder.resolve("cut"), cut)));

        assertThat(bob.offer().accept().get().toString()).contains(result);
    }

    @Test
    void theClearCopyThatAKilledProcessLeftIsDeletedAtTheStart() throws Exception {
        Path downloads = Files.createDirectory(folder.resolve("bob"));
        Path abandoned = Files.createFile(downloads.resolve(".mcdata-clear-1.part"));
        Path inUse = Files.createFile(downloads.resolve(".mcdata-clear-2.part"));
        Path paused = Files.createFile(downloads.resolve(".mcdata-3.part"));
        for (Path old : List.of(abandoned, paused)) {
            Files.setLastModifiedTime(old, FileTime.from(Instant.now().minus(Duration.ofHours(1))));
        }

        user("bob", builder -> builder);

        assertThat(abandoned).doesNotExist();
        assertThat(Files.deleteIfExists(inUse)).isTrue();
        assertThat(Files.deleteIfExists(paused)).isTrue();
    }

    @Test
    void aClearFileIsRefusedIfItsRequestBringsAKey() throws Exception {
        UnaryOperator<McDataClientBuilder> keys = withKms();
        RecordedEvents ann = user("ann", keys);
        RecordedEvents bob = user("bob", keys);
        SentFile secure = ann.client.send(file(ShortData.to(BOB).secure(), false, 10));
        bob.offer();
        ann.client.send(file(ShortData.to(BOB), false, 10));
        FdSignallingPayload offeredInTheClear = FdSignallingPayload.builder(
                        Instant.now(), UUID.randomUUID(), UUID.randomUUID())
                .fileUrl(bob.offer().message().payloads().get(0).data().toUtf8())
                .metadata(FileMetadata.builder().name("plan.pdf").build())
                .build();
        byte[] iMessage =
                secure.message().protection().fileKeyMessage().orElseThrow().toByteArray();

        try (RawServer raw = RawServer.connectedTo(lab.address().getPort())) {
            String request = RawSip.message(
                    Body.MCDATA_INFO,
                    "<mcdatainfo><mcdata-Params><request-type>one-to-one-fd</request-type>"
                            + "</mcdata-Params></mcdatainfo>",
                    Body.RESOURCE_LISTS,
                    "<resource-lists><list><entry uri=\"" + BOB + "\"/></list></resource-lists>",
                    Body.MIKEY,
                    new String(iMessage, StandardCharsets.ISO_8859_1),
                    Body.SIGNALLING,
                    new String(offeredInTheClear.encode(), StandardCharsets.ISO_8859_1));
            assertThat(raw.ask(request.replaceFirst("From: <[^>]*>", "From: <sip:ann@example.org>"))
                            .status())
                    .isEqualTo(202);
        }

        assertThat(bob.offer().accept().get().toString()).contains("not saved", "its request brought a key");
        assertThat(folder.resolve("bob")).isEmptyDirectory();
    }

    @Test
    void passesThroughKamailio() throws Exception {
        int labPort = Ports.free();
        Kamailio core = closedLater(new Kamailio(folder, labPort, List.of()));
        settings.address(new InetSocketAddress("127.0.0.1", labPort))
                .behind(new InetSocketAddress("127.0.0.1", core.serverPort));
        UnaryOperator<McDataClientBuilder> keys = withKms();
        UnaryOperator<McDataClientBuilder> viaCore =
                builder -> keys.apply(builder).password(Kamailio.PASSWORD).server("127.0.0.1", core.port);
        RecordedEvents ann = user("ann", viaCore);
        RecordedEvents bob = user("bob", viaCore);
        await().until(() -> lab.registered().size() == 2);

        for (boolean msrp : List.of(true, false)) {
            assertThat(assertArrives(ann, bob, file(ShortData.to(BOB).secure(), msrp, 200_000))
                            .provenSender())
                    .contains(ann.client.id());
        }
    }
}
