package io.mcdata.oidc.internal.tokens;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Makes and replaces files that only their owner can read. */
final class OwnerOnlyFiles {
    private static final String FILE_MODE = "rw-------";

    private OwnerOnlyFiles() {}

    static void createFolders(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder, mode(folder, "rwx------"));
        }
    }

    static FileChannel openOrCreate(Path file) throws IOException {
        return FileChannel.open(file, Set.of(CREATE, WRITE), mode(file, FILE_MODE));
    }

    /** Replaces a file by way of {@code spare}, so that a crash leaves the old content or the new content, whole. */
    static void replace(Path file, Path spare, byte[] content) throws IOException {
        Files.deleteIfExists(spare);
        try (FileChannel out = FileChannel.open(spare, Set.of(CREATE_NEW, WRITE), mode(spare, FILE_MODE))) {
            restrict(spare);
            ByteBuffer rest = ByteBuffer.wrap(content);
            while (rest.hasRemaining()) {
                out.write(rest);
            }
            out.force(true);
        }
        Files.move(spare, file, ATOMIC_MOVE);
        if (isPosix(file)) {
            try (FileChannel folder = FileChannel.open(requireNonNull(file.getParent()), READ)) {
                folder.force(true);
            }
        }
    }

    /** Takes away the rights of everyone but the owner, which a copy or a restored backup may have given. */
    static void restrict(Path file) throws IOException {
        if (isPosix(file)) {
            Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString(FILE_MODE);
            if (!PosixFilePermissions.fromString("rwx------").containsAll(Files.getPosixFilePermissions(file))) {
                Files.setPosixFilePermissions(file, ownerOnly);
            }
            return;
        }
        AclFileAttributeView acl = Files.getFileAttributeView(file, AclFileAttributeView.class);
        if (acl != null) {
            acl.setAcl(List.of(AclEntry.newBuilder()
                    .setType(AclEntryType.ALLOW)
                    .setPrincipal(acl.getOwner())
                    .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                    .build()));
        }
    }

    private static FileAttribute<?>[] mode(Path path, String mode) {
        return isPosix(path)
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
