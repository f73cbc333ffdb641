package io.mcdata.tests.options;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.cli.internal.options.ClientFlags;
import io.mcdata.cli.internal.options.FileTransferOptions;
import io.mcdata.cli.internal.settings.LayeredSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    private static final Set<String> KNOWN = ClientFlags.names();

    @TempDir
    private Path folder;

    private LayeredSettings read(byte[] profile, Map<String, String> flags, Map<String, String> environment)
            throws IOException {
        Map<String, String> all = new HashMap<>(flags);
        all.put("profile", Files.write(folder.resolve("profile"), profile).toString());
        return new LayeredSettings(all, environment, KNOWN);
    }

    private LayeredSettings read(String profile) throws IOException {
        return read(profile.getBytes(UTF_8), Map.of(), Map.of());
    }

    private static String text(LayeredSettings settings, String key) {
        return settings.required(key).as(Function.identity());
    }

    @Test
    void aFlagBeatsTheEnvironmentWhichBeatsTheProfile() throws IOException {
        LayeredSettings settings = read(
                "server=p\nuser=p\npsi=p".getBytes(UTF_8),
                Map.of("server", "f"),
                Map.of("MCDATA_SERVER", "e", "MCDATA_USER", "e", "MCDATA_PSI", ""));

        assertThat(Stream.of("server", "user", "psi").map(key -> text(settings, key)))
                .containsExactly("f", "e", "p");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "ISO-8859-1"})
    void aProfileIsReadAsPeopleSaveAndTypeIt(String charset) throws IOException {
        String profile = "# K\u00f6ln\r\n\r\n  Server : \"host:5060\" "
                + "\t\r\n--user=sip\\:a@b\u00a0\rMCDATA_PASSWORD = p\u00e4ss \r\nno_register = Yes";

        LayeredSettings settings = read(profile.getBytes(charset), Map.of(), Map.of());

        assertThat(List.of(text(settings, "server"), text(settings, "user"))).containsExactly("host:5060", "sip:a@b");
        assertThat(settings.secret("password")).contains("p\u00e4ss");
        assertThat(settings.isOn("no-register")).isTrue();
    }

    @Test
    void aPasswordFileIsFoundBesideItsProfileAndYieldsToTheEnvironment() throws IOException {
        Files.writeString(folder.resolve("secret.txt"), "\uFEFF from file \r\n\r\n");
        byte[] profile = "password-file=secret.txt".getBytes(UTF_8);

        assertThat(read(profile, Map.of(), Map.of()).secret("password")).contains("from file");
        assertThat(read(profile, Map.of(), Map.of("MCDATA_PASSWORD", " env ")).secret("password"))
                .contains(" env ");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "clear-signalling= | line 1: clear-signalling has no value",
                "trust-discovery = # hush | line 1: trust-discovery has no value",
                "sever=hush | line 1: 'sever' is not a setting",
                "hush | line 1: a line has no value",
                "hush== | line 1: a line has no value",
                "'# a\n\n[default]\nuser=hush' | line 3: a profile has no [sections]",
                "'user=hush\nUSER=b' | line 2: user is set twice",
                "user=C:\\users\\hush | line 1: user has a single backslash",
                "'affiliate=a,\\\nb\npassword = hush\\cd' | line 3: password has a single backslash",
                "password = hush\\$1 | single backslash",
                "password = hush\\top | single backslash",
                "auth-user = FIRE\\nhush | single backslash",
                "password-file = C:\\Users\\hush\\pw.txt | single backslash",
                "store = C:\\temp\\new-hush.db | single backslash",
                "kms-file = hush\\new.xml | single backslash",
                "'download-dir = hush\\\nuser = sip:a@b' | line 1: download-dir ends in a backslash",
                "password = hush\\ | line 1: password ends in a backslash"
            })
    void aMistakeIsNamedWithoutItsValue(String profile, String words) {
        assertThatThrownBy(() -> read(profile))
                .isInstanceOf(CommandFailure.class)
                .hasMessageContaining(words)
                .hasMessageNotContaining("hush");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "auth-user = ann # from the HSS | ann",
                "auth-user = ann\t#from the HSS | ann",
                "auth-user = ann ; from the HSS | ann",
                "auth-user = \"ann\" // from the HSS | ann",
                "auth-user = \"ann # 2\" # quoted | ann # 2",
                "auth-user = \u201cann\u201d | ann",
                "auth-user = ann \\# 2 | ann # 2",
                "auth-user = #ann#2 | #ann#2",
                "auth-user = FIRE\\\\ann | FIRE\\ann",
                "auth-user = ann\\@b\\u00e4 | ann@b\u00e4",
                "auth-user ann | ann",
                "user = sip:ann@example.org;user=ip | sip:ann@example.org;user=ip",
                "kms = https://kms.example.org/a#b | https://kms.example.org/a#b",
                "'affiliate = sip:a@b, \\\n  sip:c@d # crews' | sip:a@b, sip:c@d",
                "affiliate = sip:a@b ; sip:c@d | sip:a@b ; sip:c@d",
                "store = C:\\\\temp\\\\new.db # history | C:\\temp\\new.db",
                "store = Unit #2.db | Unit #2.db",
                "password = \"a b\" # c | \"a b\" # c",
                "password = a\\\\b\\=\\: | a\\b=:"
            })
    void aValueIsWhatItsWriterMeant(String line, String value) throws IOException {
        assertThat(text(read("; a comment\n" + line), line.split(" ")[0])).isEqualTo(value);
    }

    @Test
    void aFileWhoseNameLooksLikeACommentIsStillFound() throws IOException {
        Path store = Files.createFile(folder.resolve("ann.db # history"));
        Path keys = Files.createDirectory(folder.resolve("Unit #A")).resolve("keys");

        LayeredSettings settings =
                read("store = ann.db # history\nkey-file = Unit #A/keys # new\nno-register # none here");

        assertThat(settings.required("store").path()).isEqualTo(store);
        assertThat(settings.required("key-file").path()).isEqualTo(keys);
        assertThat(settings.isOn("no-register")).isTrue();
    }

    @Test
    void aBadValueIsReportedWithItsLine() throws IOException {
        LayeredSettings settings = read("\nno-register = maybe");

        assertThatThrownBy(() -> settings.isOn("no-register")).hasMessageContaining("line 2: no-register: expected");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a.b-c==",
                "\"a.b-c==\"",
                "'a.b-c=='",
                "\u201ca.b-c==\u201d",
                "Bearer a.b-c==",
                "{\"id\":{\"access_token\":\"x\"},\"access_token\":\"a.b-c\\u003d=\",\"refresh_token\":\"hush\"}",
                "\uFEFF{\r\n  \"refresh_token\": \"hush\",\r\n  \"access_token\": \"a.b-c==\"\r\n}\r\n"
            })
    void theTokenIsFoundInWhatPeopleSave(String saved) throws IOException {
        Files.writeString(folder.resolve("token"), saved);

        assertThat(read("token-file = token").token("token")).contains("a.b-c==");
        assertThat(new LayeredSettings(Map.of(), Map.of("MCDATA_KMS_TOKEN", saved), KNOWN).token("kms-token"))
                .contains("a.b-c==");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"error\":\"hush\"} | JSON with no access_token",
                "{\"access_token\":null,\"refresh_token\":\"hush\"} | JSON with no access_token",
                "{\"access_token\":\"hush\"}{\"access_token\":\"b\"} | more than one",
                "{\"access_token\":\"hush\",\"refresh | not whole JSON",
                "{access_token:hush} | not whole JSON",
                "\"access_token\":\"hush\" | more than a token",
                "access_token=hush&refresh_token=r | more than a token",
                "\"hush | more than a token",
                "'hush\nhush' | on one line"
            })
    void whatIsNoTokenIsRefusedAndNotShown(String saved, String words) throws IOException {
        Files.writeString(folder.resolve("token"), saved);
        LayeredSettings settings = read("token-file = token");

        assertThatThrownBy(() -> settings.token("token"))
                .hasMessageContaining(words)
                .hasMessageNotContaining("hush");
    }

    @Test
    void aRealmMayHoldSpacesAndDiscoveryIsTrustedOnlyOnRequest() throws IOException {
        LayeredSettings settings = read("realm = Registered Users\nrealm = a, b\ntrust-discovery");
        LayeredSettings variable = new LayeredSettings(Map.of(), Map.of("MCDATA_REALM", "Registered Users, b"), KNOWN);

        assertThat(settings.names("realm").stream().map(realm -> realm.as(Function.identity())))
                .containsExactly("Registered Users", "a, b");
        assertThat(variable.names("realm").stream().map(realm -> realm.as(Function.identity())))
                .containsExactly("Registered Users", "b");
        assertThat(FileTransferOptions.of(settings).trustsDiscovery()).isTrue();
        assertThat(FileTransferOptions.of(variable).trustsDiscovery()).isFalse();
    }

    @Test
    void aHugeFileIsRefused() {
        assertThatThrownBy(() -> read("#".repeat(Inputs.MAX_SETTINGS_FILE + 1)))
                .hasMessageContaining("limit of 1048576");
    }

    @Test
    void anEmptyValueIsNotSetButABareSwitchIsOn() throws IOException {
        LayeredSettings settings = read("password-file =\nno-register");

        assertThat(settings.secret("password")).isEmpty();
        assertThat(settings.isOn("no-register")).isTrue();
    }
}
