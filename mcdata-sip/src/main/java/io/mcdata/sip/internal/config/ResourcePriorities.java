package io.mcdata.sip.internal.config;

import io.mcdata.core.Urgency.Level;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.core.internal.util.Printable;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The operator's Resource-Priority value for each level of urgency (TS 24.282 6.2.8.1, RFC 4412). */
public record ResourcePriorities(Map<Level, String> values) {
    public static final ResourcePriorities NONE = new ResourcePriorities(Map.of());

    private static final String TOKEN_WITHOUT_DOT = "[-A-Za-z0-9!%*_+`'~]{1,64}";
    private static final Pattern VALUE = Pattern.compile(TOKEN_WITHOUT_DOT + "\\." + TOKEN_WITHOUT_DOT);

    public static ResourcePriorities of(String emergency, String imminentPeril, String normal) {
        return new ResourcePriorities(Map.of(
                Level.EMERGENCY, checked(emergency),
                Level.IMMINENT_PERIL, checked(imminentPeril),
                Level.NORMAL, checked(normal)));
    }

    private static String checked(String value) {
        Checks.check(
                isValue(value.strip()),
                "a resource priority is namespace.priority, such as mcpttp.15, not '" + Printable.line(value) + "'");
        return value.strip();
    }

    /** Whether the text can be the value of a Resource-Priority header. */
    public static boolean isValue(String text) {
        return VALUE.matcher(text).matches();
    }

    public Optional<String> valueFor(Level level) {
        return Optional.ofNullable(values.get(level));
    }
}
