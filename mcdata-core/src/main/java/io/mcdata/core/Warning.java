package io.mcdata.core;

import io.mcdata.core.internal.util.Printable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An MCData warning (TS 24.282 4.9): the code in a refusal's Warning header. Match on the code; the text varies. */
public final class Warning {
    private final int code;
    private final String text;

    private Warning(int code, String text) {
        this.code = code;
        this.text = text;
    }

    public static Warning of(int code, String text) {
        return new Warning(code, text);
    }

    public int code() {
        return code;
    }

    /** The server's own words, after the code. */
    public String text() {
        return text;
    }

    /** What the code means, in this library's words. Empty for a code that the library does not know. */
    public Optional<String> meaning() {
        return Optional.ofNullable(WarningCodes.meaning(code));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Warning warning && code == warning.code && text.equals(warning.text);
    }

    @Override
    public int hashCode() {
        return 31 * code + text.hashCode();
    }

    @Override
    public String toString() {
        return "warning " + code + " (" + meaning().orElse(Printable.line(text)) + ")";
    }
}
