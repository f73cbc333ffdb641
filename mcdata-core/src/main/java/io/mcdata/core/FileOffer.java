package io.mcdata.core;

import java.util.concurrent.CompletableFuture;

/**
 * A file that another user offers. Any thread may answer the offer, at any time within a day; a file that comes by MSRP
 * waits only for timer TDU2. With a durable store, an offer that is still open comes again at the next start. Do not
 * implement this interface: a later release may add methods.
 */
public interface FileOffer extends FileTransfer {
    /** The request, which names the sender. {@link Message#file()} has the sender's description of the file. */
    Message message();

    /** The sender's name for the file, made safe to use as a file name. */
    String name();

    /** Whether the download is mandatory. Such a download starts by itself, and cannot be rejected or deferred. */
    boolean isMandatory();

    /**
     * Downloads the file into the download folder, or joins the download that is under way. After a cut connection or a
     * busy server the client tries again by itself, so the future may stay open until the offer ends. The future
     * completes when the file is saved, has failed for good or is cancelled, when the offer ends, and when the client
     * closes. It never fails. This method may be called again after a failure that {@link Download#canRetry()}.
     */
    CompletableFuture<Download> accept();

    /** Rejects the file. This does nothing while a download is running or waits for its next try, so cancel first. */
    void reject();

    /**
     * Tells the sender that the answer will come later. A file that is offered by MSRP is then not sent. This does
     * nothing after timer TDU2 has expired.
     */
    void defer();
}
