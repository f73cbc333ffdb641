package io.mcdata.tests.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Disposition;
import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.MessageStore;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.Transport;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.ManualClock;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files between clients, through the lab. */
class FilesTest {
    private static final String BOB = "sip:bob@example.org";

    @TempDir
    Path folder;

    private final LabBuilder settings = Lab.builder()
            .password("secret")
            .tdc1(Duration.ZERO)
            .tokens("token"::equals)
            .requireAuthorisation(true);
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private UnaryOperator<McDataClientBuilder> tweak = builder -> builder;
    private Lab lab;

    private RecordedEvents user(String name) throws Exception {
        if (lab == null) {
            lab = settings.start();
            opened.push(lab);
        }
        McDataClient client = tweak.apply(lab.client("sip:" + name + "@example.org")
                        .accessToken(() -> "token")
                        .files(FileOptions.defaults().withDownloadFolder(folder.resolve(name))))
                .build();
        opened.push(client);
        RecordedEvents inbox = new RecordedEvents(client);
        client.connect();
        return inbox;
    }

    private Path file(int size) throws IOException {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return Files.write(folder.resolve("plan \"B\" 100%.png"), bytes);
    }

    private static FileData toBob(Path file) {
        return ShortData.to(BOB).request(DispositionRequest.DELIVERY).file(file);
    }

    @AfterEach
    void nothingIsLeft() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .extracting(Thread::getName)
                .noneMatch(name -> name.matches("mcdata.*|HttpClient.*"));
        try (Stream<Path> all = Files.walk(folder)) {
            assertThat(all).noneMatch(path -> path.toString().endsWith(".part"));
        }
    }

    @ParameterizedTest
    @CsvSource({"false, 0", "true, 0", "false, 1", "true, 8193", "false, 20000000", "true, 20000000"})
    void arrivesWholeOneToOneAndInAGroup(boolean msrp, int size) throws Exception {
        RecordedEvents ann = user("ann");
        RecordedEvents bob = user("bob");
        RecordedEvents eve = user("eve");
        Path file = file(size);
        UnaryOperator<FileData> way = data -> (msrp ? data.withMsrp() : data).withDescription("Second floor");

        SentFile sent = ann.client.send(way.apply(toBob(file)));
        FileOffer offer = bob.offer();
        assertThat(offer.accept().get().file().orElseThrow())
                .hasSameBinaryContentAs(file)
                .hasFileName("plan _B_ 100%.png");
        assertThat(sent.result().get()).hasToString("accepted");
        assertThat(sent.delivered().get()).isTrue();
        assertThat(List.of(sent.transferred(), offer.transferred())).containsOnly((long) size);
        assertThat(offer.message().from()).contains(ann.client.id());
        assertThat(offer.message().file().orElseThrow())
                .extracting(
                        FileMetadata::name,
                        FileMetadata::type,
                        FileMetadata::description,
                        each -> each.hashes().get("sha-1").toByteArray())
                .containsExactly(
                        Optional.of("plan \"B\" 100%.png"),
                        Optional.of("image/png"),
                        Optional.of("Second floor"),
                        MessageDigest.getInstance("SHA-1").digest(Files.readAllBytes(file)));
        assertThat(bob.client.history(HistoryQuery.builder().build()).get(0).detail())
                .startsWith("saved as ");

        SentFile all = ann.client.send(way.apply(ShortData.toGroup(Lab.EVERYONE)
                .request(DispositionRequest.DELIVERY)
                .file(file)
                .withMandatoryDownload()));
        await().until(() -> Collections.frequency(all.recipients().values(), DispositionType.FILE_COMPLETED) == 2);
        assertThat(folder.resolve("bob/plan _B_ 100% (2).png"))
                .as("without anyone accepting")
                .hasSameBinaryContentAs(file);
        assertThat(eve.offer().accept().get().file().orElseThrow()).hasSameBinaryContentAs(file);
        assertThat(all.result().get()).hasToString("accepted");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void goesOverTlsToAnAliasWithProtectedSignalling(boolean msrp) throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        try (LabKms kms = LabKms.start()) {
            settings.tls(tls, 0).kms(kms);
            tweak = builder -> builder.transport(Transport.TLS)
                    .sslContext(tls)
                    .keys(kms.keySource())
                    .server("localhost", lab.tlsAddress().orElseThrow().getPort());
            RecordedEvents ann = user("ann");
            RecordedEvents bob = user("bob");
            bob.client.activateAlias("sip:chief@example.org");
            await().until(() -> bob.client.state().aliases().containsValue(Membership.ACTIVE));
            FileData data = ShortData.toAlias("sip:chief@example.org")
                    .request(DispositionRequest.DELIVERY)
                    .file(file(3_000_000));

            SentFile sent = ann.client.send(msrp ? data.withMsrp() : data);

            FileOffer offer = bob.offer();
            assertThat(offer.accept().get().file().orElseThrow()).hasSameBinaryContentAs(data.path());
            assertThat(offer.message().protection().isSignallingProtected()).isTrue();
            assertThat(offer.message().toAlias()).isPresent();
            assertThat(sent.delivered().get()).isTrue();
            FileData secure =
                    ShortData.toAlias("sip:chief@example.org").secure().file(data.path());
            assertThat(ann.client
                            .send(msrp ? secure.withMsrp() : secure)
                            .result()
                            .get()
                            .toString())
                    .contains("not sent: the server chooses who holds an alias");
        }
    }

    @Test
    void isDeferredWithinTdu2RejectedOrLeftToExpire() throws Exception {
        ManualClock clock = new ManualClock(Instant.now());
        settings.scheduler(clock);
        tweak = builder -> builder.scheduler(clock).keepAlive(Duration.ZERO);
        RecordedEvents ann = user("ann");
        RecordedEvents bob = user("bob");
        FileData data = toBob(file(10)).withAvailability(Duration.ofSeconds(100));
        SentFile first = ann.client.send(data);
        FileOffer deferred = bob.offer();
        first.result().get();
        SentFile second = ann.client.send(data);
        FileOffer late = bob.offer();
        second.result().get();

        deferred.defer();
        assertThat(ann.disposition().type()).isEqualTo(DispositionType.FILE_DEFERRED);
        await().until(() -> bob.client.metrics().outboxDepth() == 0);
        clock.advance(Duration.ofSeconds(60));
        late.defer();
        late.reject();
        assertThat(second.delivered().get()).isFalse();
        assertThat(second.dispositions()).extracting(Disposition::type).containsExactly(DispositionType.FILE_REJECTED);
        assertThat(late.accept().get()).hasToString("not saved: it was rejected");

        clock.advance(Duration.ofSeconds(40));
        assertThat(bob.disposition())
                .extracting(Disposition::type, Disposition::messageId)
                .containsExactly(DispositionType.FILE_EXPIRED, first.message().messageId());
        assertThat(deferred.accept().get()).hasToString("not saved: it has expired");
    }

    @Test
    void anOpenOfferComesAgainAtTheNextStart() throws Exception {
        MessageStore store = MessageStore.inMemory();
        RecordedEvents ann = user("ann");
        tweak = builder -> builder.store(store);
        RecordedEvents before = user("bob");
        SentFile sent = ann.client.send(toBob(file(10)));
        before.offer();
        before.client.close();

        assertThat(user("bob").offer().accept().get().file()).isPresent();
        assertThat(sent.delivered().get()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"false, true", "true, true", "false, false", "true, false"})
    void eitherSideCancelsHalfWay(boolean msrp, boolean bySender) throws Exception {
        tweak = builder -> builder.callbackExecutor(Runnable::run);
        RecordedEvents ann = user("ann");
        RecordedEvents bob = user("bob");
        Path file = folder.resolve("large");
        try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
            sparse.setLength(300 << 20);
        }
        bob.client.onFile(offer -> offer.onProgress(octets -> {
            if (!bySender) {
                offer.cancel();
            }
        }));

        SentFile sent = ann.client.send(msrp ? toBob(file).withMsrp() : toBob(file));
        sent.onProgress(octets -> {
            if (bySender) {
                sent.cancel();
            }
        });

        if (bySender) {
            assertThat(sent.result().get()).hasToString("not sent: it was cancelled");
        }
        if (msrp || !bySender) {
            Download download = bob.offer().accept().get();
            assertThat(download.file()).isEmpty();
            assertThat(download.canRetry()).isEqualTo(!msrp);
            assertThat(folder.resolve("bob")).isEmptyDirectory();
        }
        assertThat(sent.result().get().isAccepted()).isEqualTo(!msrp && !bySender);
        if (msrp && !bySender) {
            assertThat(ann.problem().detail()).endsWith("the transfer broke: the MSRP peer answered 408");
            assertThat(sent.result().get().toString()).as("the second try").contains("warning 110");
            assertThat(bob.offers).isEmpty();
        }
        await().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches(".*-msrp|HttpClient.*")));
    }

    @Test
    void aFileThatIsSentBeforeSigningOnGoesOnceTheClientIsOnline() throws Exception {
        RecordedEvents bob = user("bob");
        McDataClient ann =
                lab.client("sip:ann@example.org").accessToken(() -> "token").build();
        opened.push(ann);
        RecordedEvents told = new RecordedEvents(ann);
        FileData data = toBob(file(10)).withMandatoryDownload();
        List<SentFile> sent = List.of(ann.send(data), ann.send(data.withMsrp()));
        assertThat(List.of(told.problem(), told.problem()))
                .allSatisfy(problem -> assertThat(problem.detail()).contains("the client is not online"));

        ann.connect();

        for (SentFile each : sent) {
            assertThat(each.delivered().get()).isTrue();
            assertThat(bob.offer().accept().get().file().orElseThrow()).hasSameBinaryContentAs(data.path());
        }
    }

    @Test
    void aCertificateThatIsNotTrustedEndsAnUploadAtOnceAndPausesADownload() throws Exception {
        SSLContext tls = TestCertificate.forLoopback().context();
        settings.tls(tls, 0);
        tweak = builder -> builder.files(FileOptions.defaults().withSslContext(tls));
        RecordedEvents ann = user("ann");
        tweak = builder -> builder;
        RecordedEvents bob = user("bob");

        assertThat(bob.client.send(toBob(file(10))).result().get().toString())
                .startsWith("not sent: TLS with the content server failed");

        ann.client.send(toBob(file(10)));
        Download download = bob.offer().accept().get();
        assertThat(download.toString()).contains("TLS with the content server failed");
        assertThat(download.canRetry()).isTrue();
    }

    @Test
    void limitsAndRefusalsReachTheSender() throws Exception {
        settings.maxFileSize(100);
        RecordedEvents ann = user("ann");
        tweak = builder ->
                builder.files(FileOptions.defaults().withDownloadFolder(folder).withMaxDownloadSize(99));
        RecordedEvents bob = user("bob");
        Function<FileData, String> result =
                data -> ann.client.send(data).result().join().toString();

        assertThat(result.apply(toBob(file(101)))).startsWith("refused: 413");
        assertThat(result.apply(toBob(file(101)).withMsrp())).contains("warning 220");
        assertThat(result.apply(toBob(file(100)).withMsrp())).contains("warning 110");
        assertThat(bob.problem().detail()).endsWith("it has 100 octets, and the limit is 99");
        assertThat(result.apply(toBob(file(100)).withMandatoryDownload())).isEqualTo("accepted");
        assertThat(ann.disposition().type()).isEqualTo(DispositionType.FILE_REJECTED);
        assertThat(result.apply(toBob(folder))).endsWith("it is not a plain file");
        assertThat(result.apply(toBob(folder.resolve("none")))).endsWith("there is no such file or folder");
    }
}
