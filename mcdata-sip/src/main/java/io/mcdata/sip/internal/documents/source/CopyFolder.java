package io.mcdata.sip.internal.documents.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.codec.Octets;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;

/**
 * Keeps the last good copy of each document in a file of its own, which only the file's owner can read.
 *
 * <p>A file is named by the hash of its key, and replaced by one rename, so processes can share the folder and a crash
 * leaves the old copy or the new one. Its first line is a checksum over the key and the rest of the file. The URL and
 * the entity tag follow on a line each, and then the document.
 */
public record CopyFolder(Path folder) {
    private static final int MAX_HEAD = 16 * 1024;

    /** Returns the copy, or empty if the file is missing, unreadable or damaged, or the folder is not private. */
    public Optional<DocumentCopy> load(String key, int limit) {
        try (InputStream in = Files.newInputStream(file(key))) {
            requirePrivate();
            String[] checked = new String(in.readNBytes(MAX_HEAD + limit), ISO_8859_1).split("\n", 2);
            if (checked.length < 2 || !checked[0].equals(checksum(key, checked[1]))) {
                return Optional.empty();
            }
            String[] lines = checked[1].split("\n", 3);
            return Optional.of(new DocumentCopy(
                    URI.create(lines[0]),
                    Optional.of(lines[1]).filter(tag -> !tag.isEmpty()),
                    Octets.copyOf(lines[2].getBytes(ISO_8859_1))));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    public void save(String key, DocumentCopy copy) throws IOException {
        String text = copy.url().toASCIIString() + "\n" + copy.entityTag().orElse("") + "\n"
                + new String(copy.content().toByteArray(), ISO_8859_1);
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder, ownerOnly());
        }
        requirePrivate();
        Path draft = Files.createTempFile(folder, "document", ".part");
        try {
            try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
                out.write((checksum(key, text) + "\n" + text).getBytes(ISO_8859_1));
                out.getFD().sync();
            }
            Files.move(draft, file(key), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private boolean isPosix() {
        return folder.getFileSystem().supportedFileAttributeViews().contains("posix");
    }

    private FileAttribute<?>[] ownerOnly() {
        return isPosix()
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
                }
                : new FileAttribute<?>[0];
    }

    /** The checksum has no secret, so whoever can write to the folder can forge a copy. */
    private void requirePrivate() throws IOException {
        if (!isPosix()) {
            return;
        }
        PosixFileAttributes attributes = Files.readAttributes(folder, PosixFileAttributes.class);
        if (attributes.permissions().contains(PosixFilePermission.GROUP_WRITE)
                || attributes.permissions().contains(PosixFilePermission.OTHERS_WRITE)) {
            throw new IOException("other users can write to it; make it private with chmod 700");
        }
        UserPrincipal owner = attributes.owner();
        if (!owner.getName().equals("root")
                && ownAccount().filter(own -> !own.equals(owner)).isPresent()) {
            throw new IOException("it belongs to another user, " + owner.getName());
        }
    }

    /** Returns empty if the process runs under a number that has no account, as it may in a container. */
    private Optional<UserPrincipal> ownAccount() throws IOException {
        try {
            return Optional.of(folder.getFileSystem()
                    .getUserPrincipalLookupService()
                    .lookupPrincipalByName(System.getProperty("user.name")));
        } catch (UserPrincipalNotFoundException e) {
            return Optional.empty();
        }
    }

    public void delete(String key) throws IOException {
        Files.deleteIfExists(file(key));
    }

    /** Describes a failure to save or delete. The JDK's text for the common failures is only the path. */
    public String describe(IOException failure) {
        String why = failure.getMessage();
        if (failure instanceof AccessDeniedException) {
            why = "permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            why = "it is not a folder";
        }
        return "cannot keep copies of the documents in " + folder + ": " + why;
    }

    private Path file(String key) {
        return folder.resolve(checksum(key, "") + ".copy");
    }

    private static String checksum(String key, String text) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update((key + "\n").getBytes(UTF_8));
            return HexFormat.of().formatHex(digest.digest(text.getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }
}
