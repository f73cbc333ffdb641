package io.mcdata.sip.internal.fd;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.codec.DispositionType;
import io.mcdata.codec.FileMetadata;
import io.mcdata.core.Message;
import io.mcdata.core.internal.carrier.FileSource;
import io.mcdata.core.internal.carrier.InboundChannel;
import io.mcdata.core.internal.events.TransferProgress;
import io.mcdata.core.internal.loop.ClientThreads;
import io.mcdata.core.internal.util.SafeFileNames;
import io.mcdata.msrp.internal.MsrpRefusal;
import io.mcdata.msrp.internal.MsrpSession;
import io.mcdata.msrp.internal.Sink;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.internal.files.PartFile;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.media.IncomingInvite;
import io.mcdata.sip.internal.media.MsrpDialog;
import io.mcdata.sip.internal.procedure.ProcedureContext;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Answers an INVITE that offers a file, and saves the file (TS 24.282 10.2.5.2.4). Used only on the event loop. */
public final class MsrpDownload implements InboundChannel, FileSource {
    /**
     * How long to wait for the sender's BYE. The conformance tests expect COMPLETED after that BYE, but the BYE may
     * never come.
     */
    private static final Duration BYE_WAIT = Duration.ofSeconds(2);

    private final ProcedureContext context;
    private final IncomingInvite invite;
    private final CompletableFuture<Attempt> result = new CompletableFuture<>();
    private boolean offered;

    /** The result of saving the file, which is set on the connection's thread. */
    private volatile @Nullable Attempt outcome;

    public MsrpDownload(ProcedureContext context, IncomingInvite invite) {
        this.context = context;
        this.invite = invite;
    }

    @Override
    public Optional<FileMetadata> fileSelector() {
        return invite.file();
    }

    @Override
    public Optional<FileSource> fileSource() {
        return Optional.of(this);
    }

    @Override
    public void brought(Message message) {
        offered = message.file().isPresent();
    }

    /** Takes the receiving rules' verdict on the INVITE, and rings if the application is to decide. */
    public void judged(SipResponse response) {
        if (offered && response.isSuccess()) {
            invite.ring(context.settings().files().tdu2());
        } else {
            invite.decline(response.isSuccess() ? SipResponse.of(488) : response, "it was refused");
        }
    }

    @Override
    public boolean answer(DispositionType decision) {
        if (decision == DispositionType.FILE_REJECTED) {
            invite.reject();
        } else if (decision == DispositionType.FILE_DEFERRED) {
            invite.decline(
                    SipResponse.of(480).withWarning("mcdata", "231 user deferred the call invitation"),
                    "it was deferred");
        }
        return true;
    }

    @Override
    public CompletableFuture<String> withdrawn() {
        return invite.withdrawn();
    }

    @Override
    public Fetch fetch(Message offer, Opener opener, TransferProgress progress, Runnable starting) {
        return () -> receive(offer, opener, progress, starting);
    }

    /**
     * Accepts the INVITE and receives the file. Every failure ends the offer, since only the sender can start another
     * transfer.
     */
    private CompletableFuture<Attempt> receive(
            Message offer, Opener opener, TransferProgress progress, Runnable starting) {
        FileOptions options = context.settings().files();
        FileMetadata file = offer.file().orElseThrow();
        Optional<String> objection = HttpDownloads.objection(options, file);
        if (objection.isPresent()) {
            return CompletableFuture.completedFuture(new Failed(objection.get(), false));
        }
        PartFile part;
        try {
            part = new PartFile(options.downloadFolder().orElseThrow(), file, options.maxDownloadSize(), progress::set);
        } catch (IOException e) {
            return CompletableFuture.completedFuture(new Failed(TransferFault.describe(e), false));
        }
        FileSink sink = new FileSink(part, SafeFileNames.of(offer), opener);
        MsrpDialog transfer = invite.answer(file.size().orElse(options.maxDownloadSize()), sink)
                .orElse(null);
        if (transfer == null) {
            part.close();
            return CompletableFuture.completedFuture(
                    new Failed(invite.withdrawn().getNow(""), false));
        }
        starting.run();
        progress.onCancel(transfer::cancel);
        transfer.signalling.onRelease(
                notice -> ClientThreads.complete(context.futures(), progress.release, notice), () -> 0);
        sink.ended.thenRun(() -> context.loop().offer(() -> {
            transfer.settle();
            context.loop()
                    .schedule(BYE_WAIT, () -> transfer.end(outcome instanceof Saved ? "" : "the file was not saved"));
        }));
        transfer.ended().thenAccept(cause -> {
            // A file that is being checked may yet be saved.
            boolean checking = sink.checking;
            if (!checking) {
                part.close();
            }
            (checking ? sink.ended : CompletableFuture.<Void>completedFuture(null))
                    .thenRun(() -> context.loop()
                            .offer(() -> result.complete(requireNonNullElse(outcome, new Failed(cause, false)))));
        });
        return result;
    }

    /** Writes the dialog's only MSRP message to the file, on the connection's thread. */
    private final class FileSink implements MsrpSession.Receiver, Sink {
        final CompletableFuture<Void> ended = new CompletableFuture<>();
        volatile boolean checking;

        private final PartFile part;
        private final String name;
        private final Opener opener;
        private boolean opened;

        FileSink(PartFile part, String name, Opener opener) {
            this.opener = opener;
            this.part = part;
            this.name = name;
        }

        /** Accepts any content type, because peers disagree on the type of a file. */
        @Override
        public Sink open(String contentType, long size) throws MsrpRefusal {
            if (opened) {
                throw new MsrpRefusal(403);
            }
            opened = true;
            return this;
        }

        @Override
        public boolean takesEmpty() {
            return !opened && invite.file().orElseThrow().size().orElse(-1) == 0;
        }

        @Override
        public void write(long offset, byte[] bytes, int from, int length) throws IOException {
            try {
                part.write(offset, ByteBuffer.wrap(bytes, from, length));
            } catch (IOException e) {
                fail(e);
                throw e;
            }
        }

        @Override
        public CompletableFuture<Integer> complete(long size) {
            checking = true;
            try (part) {
                outcome = part.publish(name, opener);
                ended.complete(null);
                return CompletableFuture.completedFuture(200);
            } catch (IOException e) {
                fail(e);
                return CompletableFuture.completedFuture(e instanceof TransferFault ? 400 : 413);
            }
        }

        private void fail(IOException cause) {
            outcome = cause instanceof ClosedChannelException ? null : new Failed(TransferFault.describe(cause), false);
            ended.complete(null);
        }

        /** Deletes the partial file. The cause comes later, from the sender's BYE or the end of the connection. */
        @Override
        public void abort() {
            part.close();
        }
    }
}
