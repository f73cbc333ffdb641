package io.mcdata.security.internal.xml;

import io.mcdata.testing.SignOnData;
import java.util.HexFormat;

/** The keys in sign-on/keys.txt. */
final class VectorKeys {
    static final XmlKey CSK = key("CSK");
    static final XmlKey TRK = key("TrK");
    static final XmlKey INK = key("InK");

    private VectorKeys() {}

    static String value(String name) {
        return SignOnData.text("keys.txt")
                .lines()
                .filter(line -> line.startsWith(name + " = "))
                .findFirst()
                .orElseThrow()
                .substring(name.length() + 3);
    }

    static XmlKey key(String name) {
        return XmlKey.derive(
                HexFormat.of().parseHex(value(name)), HexFormat.fromHexDigits(value(name + "-ID")), value("user"));
    }
}
