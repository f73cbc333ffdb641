package io.mcdata.oidc.internal.tokens;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.util.JSONObjectUtils;
import io.mcdata.oidc.internal.config.LoginSettings;
import io.mcdata.oidc.internal.flow.LoginFailures;
import io.mcdata.oidc.internal.flow.Tokens;
import io.mcdata.security.AccessTokenException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Keeps tokens in a JSON file that several processes may share. Each entry is bound to the server, client, user and
 * scopes of its login, so that a token is never used for another login or sent to another server.
 */
final class TokenFile {
    private static final String FORMAT = "mcdata-tokens-1";
    private static final int MAX_LOGINS = 16;
    private static final int MAX_SIZE = 4 << 20;

    private final Path given;
    private final Map<String, Object> binding;
    private final Duration lockWait;

    TokenFile(Path path, LoginSettings settings) {
        given = path;
        binding = Map.of(
                "server", settings.server(),
                "client", settings.clientId(),
                "user", settings.user(),
                "scope", String.join(" ", settings.scopes().stream().sorted().toList()));
        lockWait = settings.timeout().multipliedBy(6);
    }

    /**
     * Runs the work while no other process or login uses the file. The lock is on a file beside the token file, which
     * is never replaced, and the system releases the lock if the process dies.
     */
    <T> T locked(Supplier<T> work) {
        try {
            OwnerOnlyFiles.createFolders(requireNonNull(given.toAbsolutePath().getParent()));
            Path lock = sibling(".lock");
            // Closing any channel of a file drops the whole process's lock on that file. So the logins of one process
            // take turns first, on a monitor that every class loader shares.
            synchronized ((FORMAT + lock).intern()) {
                try (FileChannel channel = OwnerOnlyFiles.openOrCreate(lock)) {
                    acquire(channel);
                    return work.get();
                }
            }
        } catch (IOException e) {
            throw failure("lock", e);
        }
    }

    /** Takes the lock. The system's wait has no time limit, so a thread of its own waits, and is interrupted. */
    private void acquire(FileChannel channel) throws IOException {
        if (channel.tryLock() != null) {
            return;
        }
        FutureTask<FileLock> lock = new FutureTask<>(channel::lock);
        Thread waiter = new Thread(lock, "mcdata-login-lock");
        waiter.setDaemon(true);
        waiter.start();
        try {
            lock.get(lockWait.toMillis(), TimeUnit.MILLISECONDS);
            waiter.join();
        } catch (TimeoutException e) {
            throw LoginFailures.unreachable("another process has held the lock of the token file " + given + " for "
                    + lockWait.toSeconds() + " s");
        } catch (ExecutionException e) {
            throw e.getCause() instanceof IOException cause ? cause : new IOException("the lock was refused", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw LoginWorker.closed();
        } finally {
            lock.cancel(true);
        }
    }

    /** Reads this login's tokens. No lock is needed, because tokens are saved by replacing the whole file. */
    Optional<Tokens> read() {
        return entries().stream().filter(this::isOurs).findFirst().map(this::tokensOf);
    }

    /** Saves this login's tokens, and keeps the latest entries of other logins. The caller holds the lock. */
    void write(Tokens tokens) {
        Map<String, Object> ours = new LinkedHashMap<>(binding);
        ours.put("mcdata_id", tokens.mcDataId());
        ours.put("issued_at_ms", tokens.issuedAt().toEpochMilli());
        ours.put("expires_in", tokens.lifetime().toSeconds());
        ours.put("access_token", tokens.accessToken());
        ours.put("refresh_token", tokens.refreshToken());
        List<Map<String, Object>> entries = new ArrayList<>(List.of(ours));
        entries().stream().filter(entry -> !isOurs(entry)).limit(MAX_LOGINS - 1).forEach(entries::add);
        String text = JSONObjectUtils.toJSONString(Map.of("format", FORMAT, "logins", entries)) + "\n";
        try {
            OwnerOnlyFiles.replace(sibling(""), sibling(".new"), text.getBytes(UTF_8));
        } catch (IOException e) {
            throw failure("write", e);
        }
    }

    /**
     * Overwrites a refresh token with spaces where it stands. That needs neither free space nor a writable folder, so
     * it can succeed after {@link #write} has failed. The caller holds the lock.
     */
    void eraseRefreshToken(String token) {
        byte[] object =
                JSONObjectUtils.toJSONString(Map.of("refresh_token", token)).getBytes(UTF_8);
        try (RandomAccessFile out = new RandomAccessFile(given.toFile(), "rwd")) {
            byte[] content = new byte[(int) Math.min(out.length(), MAX_SIZE)];
            out.readFully(content);
            // In ISO 8859-1, a position in the text is a position in the file.
            String member = new String(object, 1, object.length - 2, ISO_8859_1);
            int start = new String(content, ISO_8859_1).indexOf(member);
            if (start < 0) {
                throw new IOException("another program has changed its layout");
            }
            String empty = "\"refresh_token\":\"\"";
            out.seek(start);
            out.write((empty + " ".repeat(member.length() - empty.length())).getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw failure("write", e);
        }
    }

    /** Follows links, so that every name of one token file leads to the same lock. */
    private Path sibling(String suffix) throws IOException {
        Path real = Files.exists(given)
                ? given.toRealPath()
                : requireNonNull(given.toAbsolutePath().getParent())
                        .toRealPath()
                        .resolve(given.getFileName());
        return real.resolveSibling(real.getFileName() + suffix);
    }

    private boolean isOurs(Map<String, Object> entry) {
        return entry.entrySet().containsAll(binding.entrySet());
    }

    private List<Map<String, Object>> entries() {
        if (!Files.exists(given)) {
            return List.of();
        } else if (!Files.isRegularFile(given)) {
            throw notATokenFile();
        }
        try (InputStream in = Files.newInputStream(given)) {
            String text = new String(in.readNBytes(MAX_SIZE), UTF_8).replace("\uFEFF", "");
            if (text.isBlank()) {
                return List.of();
            }
            Map<String, Object> json = requireNonNullElse(JSONObjectUtils.parse(text), Map.of());
            Map<String, Object>[] logins = JSONObjectUtils.getJSONObjectArray(json, "logins");
            if (!FORMAT.equals(json.get("format"))
                    || logins == null
                    || Arrays.asList(logins).contains(null)) {
                throw notATokenFile();
            }
            OwnerOnlyFiles.restrict(given);
            return List.of(logins);
        } catch (ParseException e) {
            throw notATokenFile();
        } catch (IOException e) {
            throw failure("read", e);
        }
    }

    private Tokens tokensOf(Map<String, Object> entry) {
        if (entry.get("access_token") instanceof String access
                && entry.get("issued_at_ms") instanceof Long issuedAt
                && entry.get("expires_in") instanceof Long lifetime
                && lifetime == lifetime.intValue()
                && entry.get("refresh_token") instanceof String refresh
                && entry.get("mcdata_id") instanceof String id) {
            return new Tokens(access, Instant.ofEpochMilli(issuedAt), Duration.ofSeconds(lifetime), refresh, id);
        }
        throw notATokenFile();
    }

    private AccessTokenException notATokenFile() {
        return LoginFailures.refused(
                given + " is not a token file, and is left as it is; name another file, or delete this file");
    }

    private AccessTokenException failure(String action, IOException thrown) {
        String why = thrown instanceof FileSystemException disk ? disk.getReason() : thrown.getMessage();
        if (thrown instanceof AccessDeniedException) {
            why = "permission denied";
        } else if (thrown instanceof NoSuchFileException || thrown instanceof FileAlreadyExistsException) {
            why = "its folder is missing, or is not a folder";
        }
        return LoginFailures.refused("cannot " + action + " the token file " + given + ": " + why);
    }
}
