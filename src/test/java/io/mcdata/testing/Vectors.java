package io.mcdata.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The blocks and tables of security-vectors.md, read in place. */
public final class Vectors {
    /** Soon after the vendors' messages were made. */
    public static final Instant THEN = Instant.parse("2025-11-01T00:00:00Z");

    private Vectors() {}

    /** Up to the next heading. */
    private static String section(String number) throws IOException {
        String text = Files.readString(Prerequisites.sharedData("security-vectors.md"));
        return Stream.of(text.split("(?m)^#+ "))
                .filter(part -> part.matches("(?s)" + Pattern.quote(number) + "\\.? .*"))
                .findFirst()
                .orElseThrow();
    }

    public static List<Map<String, String>> blocks(String number) throws IOException {
        return Pattern.compile("(?s)```\n(.*?)```")
                .matcher(section(number))
                .results()
                .map(block -> block.group(1)
                        .lines()
                        .map(line -> line.replace("\"", "").split(" = ", 2))
                        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])))
                .toList();
    }

    public static Map<String, String> block(String number) throws IOException {
        return blocks(number).get(0);
    }

    public static List<String[]> rows(String number) throws IOException {
        return section(number)
                .lines()
                .filter(line -> line.startsWith("| `"))
                .map(line -> line.replace("`", "").substring(2).split(" \\| ?"))
                .toList();
    }

    /** A vendor's certificate and key sets, as a KMS would send them. */
    public static String kmsXml(String number) throws IOException {
        Map<String, String> kms = block(number);
        StringBuilder xml = new StringBuilder("""
                <?xml version="1.0" encoding="UTF-8"?>
                <KmsResponse xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0"><KmsMessage>
                <KmsInit><KmsCertificate Role="Root"><KmsUri>%s</KmsUri><ValidFrom>2020-01-01T00:00:00</ValidFrom>
                <UserIdFormat>2</UserIdFormat><UserKeyPeriod>%s</UserKeyPeriod><UserKeyOffset>%s</UserKeyOffset>
                <PubEncKey>%s</PubEncKey><PubAuthKey>%s</PubAuthKey></KmsCertificate></KmsInit><KmsKeyProv>
                """.formatted(
                kms.get("KmsUri"), kms.get("UserKeyPeriod"), kms.get("UserKeyOffset"), kms.get("Z"), kms.get("KPAK")));
        for (Map<String, String> user : blocks(number)) {
            if (user.containsKey("user")) {
                xml.append("""
                        <KmsKeySet><KmsUri>%s</KmsUri><UserUri>%s</UserUri><KeyPeriodNo>%s</KeyPeriodNo>
                        <UserDecryptKey>%s</UserDecryptKey><UserSigningKeySSK>%s</UserSigningKeySSK>
                        <UserPubTokenPVT>%s</UserPubTokenPVT></KmsKeySet>
                        """.formatted(
                                kms.get("KmsUri"),
                                user.get("user"),
                                kms.get("KeyPeriodNo"),
                                user.get("RSK"),
                                user.get("SSK"),
                                user.get("PVT")));
            }
        }
        return xml + "</KmsKeyProv></KmsMessage></KmsResponse>\n";
    }
}
