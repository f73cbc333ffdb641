package io.mcdata.core;

import java.util.concurrent.CompletableFuture;

/**
 * A file that someone wants us to have. Any thread may answer it, at any time within a day; one that comes by MSRP
 * waits only for TDU2. With a durable store, an offer that is still open comes again at the next start. Do not
 * implement it: a later release may add methods.
 */
public interface FileOffer extends FileTransfer {
    /** The request: who sent it, and in {@link Message#file()} what they say of the file. */
    Message message();

    /** The sender's name for it, made safe as the name of a file. */
    String name();

    /** A mandatory download starts by itself, and cannot be rejected or deferred. */
    boolean isMandatory();

    /**
     * Downloads it into the download folder, or joins the download that is under way. After a cut connection or a busy
     * server the client tries again by itself, so the future may stay open until the offer ends. It completes when the
     * file is saved, has failed for good or is cancelled, when the offer ends, and when the client closes. It never
     * fails. This method may be called again after a failure that {@link Download#canRetry()}.
     */
    CompletableFuture<Download> accept();

    /** Does nothing while a download is running or waits for its next try. Cancel that first. */
    void reject();

    /**
     * Tells the sender that the answer will come later. It does nothing after TDU2. A file by MSRP is then not sent.
     */
    void defer();
}
