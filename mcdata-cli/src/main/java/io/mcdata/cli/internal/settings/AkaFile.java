package io.mcdata.cli.internal.settings;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.codec.internal.SavedText;
import io.mcdata.sip.AkaCard;
import io.mcdata.sip.Milenage;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the file of {@code --aka-file}. No error quotes a line, because any line may hold a key. */
public final class AkaFile {
    private static final Pattern SETTING = Pattern.compile("(?is)(k|ki|opc|op|sqn[-_.]file)(?:\\h*+[=:]|\\h)(.*)");
    private static final Pattern COMMENT = Pattern.compile("\\h(?:#|;|//).*");
    private static final Pattern QUOTES = Pattern.compile("^[\"'\u2018\u201c\u201e]|[\"'\u2019\u201c\u201d]$");

    private final Path file;
    private final Map<String, String> values = new HashMap<>();

    private AkaFile(Path file) {
        this.file = file;
    }

    /** Makes the card. Its sequence numbers are kept beside the file, unless the file names another place. */
    public static AkaCard read(Path file) {
        AkaFile reader = new AkaFile(file);
        List<String> lines = Inputs.text(file).lines().map(SavedText::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (!lines.get(i).matches("(?s)([#!;].*)?")) {
                reader.add(lines.get(i), i + 1);
            }
        }
        return reader.card();
    }

    private void add(String line, int number) {
        Matcher setting = SETTING.matcher(line);
        if (!setting.matches()) {
            throw fault(", line " + number + ": expected k, opc, op or sqn-file, then = and the value");
        }
        String name = setting.group(1)
                .toLowerCase(Locale.ROOT)
                .replaceFirst("[_.]", "-")
                .replace("ki", "k");
        String value = SavedText.strip(COMMENT.matcher(setting.group(2)).replaceFirst(""));
        value = QUOTES.matcher(value).replaceAll("");
        if (!name.equals("sqn-file")) {
            value = value.toLowerCase(Locale.ROOT).replaceFirst("^0x", "").replaceAll("[\\h:-]", "");
            if (!value.matches("\\p{XDigit}{32}")) {
                throw fault(", line " + number + ": " + name + " must be 32 hex digits");
            }
        }
        if (!values.computeIfAbsent(name, unused -> "").isEmpty() && !value.equals(values.get(name))) {
            throw fault(", line " + number + ": " + name + " is given twice, with different values");
        }
        values.put(name, value);
    }

    private AkaCard card() {
        if (!values.containsKey("k")) {
            throw fault(": k is missing");
        }
        if (values.containsKey("op") == values.containsKey("opc")) {
            throw fault(values.containsKey("op") ? ": give opc or op, not both" : ": opc or op is missing");
        }
        return values.containsKey("op")
                ? Milenage.ofOp(key("k"), key("op"), sequenceFile())
                : Milenage.ofOpc(key("k"), key("opc"), sequenceFile());
    }

    private byte[] key(String name) {
        return HexFormat.of().parseHex(values.getOrDefault(name, ""));
    }

    /** Links are followed, so that every name of one key file leads to the same sequence numbers. */
    private Path sequenceFile() {
        Path real;
        try {
            real = file.toRealPath();
        } catch (IOException e) {
            real = file.toAbsolutePath();
        }
        String given = values.getOrDefault("sqn-file", "");
        try {
            return real.resolveSibling(given.isEmpty() ? real.getFileName() + ".sqn" : given);
        } catch (InvalidPathException e) {
            throw fault(": sqn-file is not a path");
        }
    }

    private CommandFailure fault(String cause) {
        return CommandFailure.badInput(file + cause);
    }
}
