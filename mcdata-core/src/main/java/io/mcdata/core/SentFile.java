package io.mcdata.core;

/**
 * A file on its way. Its {@link #message()} has the IDs from the start, and gains the hash and the URL once they are
 * known. {@link #delivered()} waits for FILE_COMPLETED. Do not implement it: a later release may add methods.
 */
public interface SentFile extends SentMessage, FileTransfer {}
