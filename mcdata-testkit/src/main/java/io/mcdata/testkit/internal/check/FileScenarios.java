package io.mcdata.testkit.internal.check;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;

/** Plays the scenarios in which the first user sends a file to the second. */
record FileScenarios(TestUsers users) {
    /** A file that the server has accepted and offered to the second user. */
    private record Offered(Path file, SentFile sent, FileOffer offer) {}

    String transfer(ShortData.Builder target, UnaryOperator<FileData> way) throws ScenarioEnded {
        download(offer(target.request(DispositionRequest.DELIVERY), way));
        return "it arrived, and FILE_COMPLETED came back";
    }

    String protectedFile(ShortData.Builder target) throws ScenarioEnded {
        Download download =
                download(offer(target.secure().request(DispositionRequest.DELIVERY), UnaryOperator.identity()));
        ScenarioEnded.unless(
                download.protection().isEndToEnd(),
                "the file arrived without protection",
                "The content server must store and serve the file as it was uploaded.");
        return "it arrived " + download.protection();
    }

    String withdraw(ShortData.Builder target) throws ScenarioEnded {
        Offered offered = offer(target, UnaryOperator.identity());
        FileWithdrawal withdrawal =
                users.first.get(users.first.client.withdrawFile(offered.sent.message()), "answer to the withdrawal");
        if (!withdrawal.request().isAccepted()) {
            throw CheckedExchange.refused("the withdrawal", withdrawal.request());
        }
        ScenarioEnded.unless(
                withdrawal.isWithdrawn(),
                withdrawal.toString(),
                "The server must answer with an FD HTTP TERMINATION message that says that the file is withdrawn.");
        Download download = users.second.get(offered.offer.accept(), "end to the download");
        ScenarioEnded.unless(
                download.file().isEmpty(),
                "the server said that the file was withdrawn, and still served it",
                "The server must remove the file from the content server.");
        return "it was withdrawn, and its download then failed";
    }

    private Offered offer(ShortData.Builder target, UnaryOperator<FileData> way) throws ScenarioEnded {
        Path file;
        try {
            file = Files.write(
                    Files.createTempFile(Files.createDirectories(users.folder), "test-", ".bin"),
                    Scenarios.noise(100_000));
        } catch (IOException e) {
            throw unusable(e);
        }
        SentFile sent = users.first.client.send(way.apply(target.file(file).withDescription("This is a test")));
        SendResult result = users.first.get(sent.result(), "answer");
        if (!result.isAccepted()) {
            throw CheckedExchange.refused("the file", result);
        }
        FileOffer offer = users.second
                .await(
                        FileOffer.class,
                        each -> each.message()
                                .conversationId()
                                .equals(sent.message().conversationId()))
                .orElseThrow(() -> ScenarioEnded.fail(
                        "the server accepted the file, and never offered it",
                        "Check that the server offers file distribution to the recipient."));
        CheckedExchange.compare(sent.message(), offer.message());
        return new Offered(file, sent, offer);
    }

    private Download download(Offered offered) throws ScenarioEnded {
        Download download = users.second.get(offered.offer.accept(), "end to the download");
        try {
            ScenarioEnded.unless(
                    download.file().isPresent()
                            && Files.mismatch(offered.file, download.file().get()) < 0,
                    "the file was " + (download.file().isPresent() ? "changed" : download),
                    "Check the content server: its address, its certificate, the token, and what it stores.");
        } catch (IOException e) {
            throw unusable(e);
        }
        CheckedExchange.expect(users.first, users.second, offered.sent.message(), DispositionType.FILE_COMPLETED);
        return download;
    }

    private static ScenarioEnded unusable(IOException failure) {
        return ScenarioEnded.skip("cannot use a temporary file: " + failure.getMessage());
    }
}
