package io.mcdata.security.internal.transport;

import static java.util.Objects.requireNonNull;

import io.mcdata.codec.internal.SavedText;
import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes transport keys as text, with a key on each line. No error quotes the text. */
public final class TransportKeyFile {
    private static final Pattern KEY = Pattern.compile(
            "(?i)(trk|ink)[\\h:=]++(?:0x)?(\\p{XDigit}{8})[\\h:=]++(?:0x)?(\\p{XDigit}{32}|\\p{XDigit}{64})");
    private static final Pattern KMS = Pattern.compile("(?i)kms[\\h:=]++([!-~]{1,255})");
    private static final int MAX_KEYS_OF_A_KIND = 2;

    private TransportKeyFile() {}

    public static TransportKeySet parse(String text) throws SecurityFault {
        List<Dppk> transport = new ArrayList<>();
        List<Dppk> integrity = new ArrayList<>();
        String kmsUri = null;
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = SavedText.strip(lines.get(i).replaceFirst("#.*", ""));
            String place = "line " + (i + 1) + ": ";
            Matcher key = KEY.matcher(line);
            Matcher kms = KMS.matcher(line);
            if (kms.matches()) {
                kmsUri = kms.group(1);
            } else if (key.matches()) {
                boolean wraps = key.group(1).equalsIgnoreCase("trk");
                byte[] secret = HexFormat.of().parseHex(key.group(3));
                if (wraps && secret.length != TransportKeySet.TRANSPORT_KEY_SIZE) {
                    throw new SecurityFault(place + "a TrK has 64 hex digits");
                }
                add(new Dppk(KeyId.parse(key.group(2)), secret), wraps ? transport : integrity, place);
            } else if (!line.isEmpty()) {
                throw new SecurityFault(
                        place + "it must be TrK or InK, an ID of 8 hex digits and a key of 64 hex digits"
                                + " (32 will do for an InK), or else KMS and that server's URI");
            }
        }
        if (transport.isEmpty() && integrity.isEmpty()) {
            throw new SecurityFault("it holds no TrK and no InK");
        }
        return new TransportKeySet(List.copyOf(transport), List.copyOf(integrity), kmsUri);
    }

    private static void add(Dppk key, List<Dppk> keys, String place) throws SecurityFault {
        if (keys.contains(key)) {
            return;
        } else if (keys.size() == MAX_KEYS_OF_A_KIND) {
            throw new SecurityFault(place + "more than the limit of " + MAX_KEYS_OF_A_KIND + " keys of one kind");
        }
        keys.add(0, key);
    }

    public static String format(TransportKeySet keys) {
        return (keys.kmsUri() == null ? "" : "KMS " + keys.kmsUri() + "\n")
                + lines("TrK", keys.transport())
                + lines("InK", keys.integrity());
    }

    private static String lines(String kind, List<Dppk> newestFirst) {
        StringBuilder text = new StringBuilder();
        for (Dppk key : newestFirst) {
            text.insert(0, kind + " " + key.id().hex() + " " + HexFormat.of().formatHex(key.exposeSecret()) + "\n");
        }
        return text.toString();
    }

    /** Replaces the file in one step, so that a crash leaves the old keys or the new. Only the owner can read it. */
    public static void write(Path file, TransportKeySet keys) throws IOException {
        Path target = file.toRealPath();
        Path temporary = Files.createTempFile(requireNonNull(target.getParent()), ".transport-keys", ".tmp");
        try {
            Files.writeString(temporary, format(keys), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }
}
