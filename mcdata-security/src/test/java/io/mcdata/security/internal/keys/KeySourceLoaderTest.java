package io.mcdata.security.internal.keys;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.KeySource;
import io.mcdata.security.internal.kms.KmsKeys;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.testing.Vectors;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeySourceLoaderTest {
    private static final String KEY = "000102030405060708090a0b0c0d0e0f";

    @TempDir
    private Path folder;

    private Path file(String text, Charset charset) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "keys", ""), text, charset);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM", "ISO-8859-1"})
    void aKeyFileIsReadAsPeopleSaveAndTypeIt(String charset) throws IOException {
        String text = "# Schl\u00fcssel\r\n\r\n  1ABCDEF0\t" + KEY.toUpperCase(Locale.ROOT)
                + "   sip:bob#1@example.org  # Bob \r\n0x00000001 0x" + KEY;

        assertThat(KeySourceLoader.keyFile(file(text, Charset.forName(charset))).shared())
                .containsExactly(
                        new SharedKey(new Dppk(new KeyId(0x1abcdef0), hex(KEY)), "sip:bob#1@example.org"),
                        new SharedKey(new Dppk(new KeyId(1), hex(KEY)), null));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "KEY | line 1: it must start with a key ID", "10000001 KEY0 | line 1: the key must be",
                        "10000001 KEY bob | only a URI",
                "10000001 KEY KEY | only a URI", "'10000001 KEY\n10000001 KEYKEY' | line 2: an earlier line",
                        "'# none' | no key"
            })
    void aMistakeNamesItsLineAndNoKey(String text, String words) throws IOException {
        Path file = file(text.replace("KEY", KEY), UTF_8);

        assertThatThrownBy(() -> KeySource.keyFile(file))
                .isInstanceOf(IOException.class)
                .hasMessageStartingWith(file + ": ")
                .hasMessageContaining(words)
                .hasMessageNotContaining("0a0b0c");
    }

    @Test
    void kmsFilesComeInAnyOrderAndEncoding() throws IOException {
        String whole = Vectors.kmsXml("7.2");
        Path init = file(
                "\n " + whole.replaceFirst("(?s)<KmsKeyProv>.*</KmsKeyProv>", ""),
                java.nio.charset.StandardCharsets.UTF_16);
        Path keys = file(
                "\uFEFF"
                        + whole.replaceFirst("(?s)<KmsInit>.*</KmsInit>", "")
                                .replaceAll("(\\p{XDigit}{64})", "\r\n  $1"),
                UTF_8);

        KmsKeys read = KeySourceLoader.kmsFiles(List.of(keys, init)).issued();

        assertThat(read.keySets()).hasSize(3).first().hasToString("keys of sip:gms.test.org for period 4");
        assertThatThrownBy(() -> KeySource.kmsFiles(List.of(keys))).hasMessageContaining("KmsInit");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<KeyPeriodNo>4 | <KeyPeriodNo>5 | the signing key is not that of",
                "<UserDecryptKey>04.. | <UserDecryptKey>0400 | the decryption key is not that of",
                "<PubEncKey>04.. | <PubEncKey>0400 | PubEncKey is not a SAKKE key",
                "<PubAuthKey>04 | <PubAuthKey>zz | PubAuthKey is not hex",
                "<UserKeyPeriod>\\d+ | <UserKeyPeriod>0 | below UserKeyPeriod",
                "<UserIdFormat>2 | <UserIdFormat>1 | must be 2",
                "<UserIdFormat> | <Revoked>true</Revoked><UserIdFormat> | revoked",
                "<UserDecryptKey> | <UserDecryptKey><CipherValue/> | transport key",
                "2020-01-01T | 1.1.2020 | ValidFrom is not a time",
                "<KmsMessage> | <KmsError><ErrorCode>500</ErrorCode></KmsError><KmsMessage> | reports error 500",
                "<KmsResponse | <!DOCTYPE a [<!ENTITY b 'c'>]><KmsResponse | DTD",
                "</KmsResponse> | '' | well-formed"
            })
    void aBadKmsResponseSaysWhatIsWrong(String pattern, String replacement, String words) throws IOException {
        Path file = file(Vectors.kmsXml("7.2").replaceFirst(pattern, replacement), UTF_8);

        assertThatThrownBy(() -> KeySource.kmsFiles(List.of(file)))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(words)
                .message()
                .doesNotContainPattern("\\p{XDigit}{32}");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"http://localhost", "kms.example.org", "https://user:secret@localhost", "https://localhost/?a"})
    void aKmsIsOnlyEverAskedOverHttps(String url) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeySource.kms(URI.create(url), () -> "token", null))
                .withMessageNotContaining("secret");
    }

    @Test
    void aKeyFileHoldsAtMost10000Keys() throws IOException {
        String most = IntStream.range(0, 10_000)
                .mapToObj(n -> Integer.toHexString(0x1000_0000 + n) + " " + KEY + "\n")
                .collect(Collectors.joining());
        Path tooMany = file(most + "1fffffff " + KEY, UTF_8);

        assertThat(KeySourceLoader.keyFile(file(most, UTF_8)).shared()).hasSize(10_000);
        assertThatThrownBy(() -> KeySource.keyFile(tooMany))
                .isInstanceOf(IOException.class)
                .hasMessageEndingWith("limit of 10000 keys");
    }

    @ParameterizedTest
    @CsvSource({"KmsCertificate, 256 KmsCertificate elements", "KmsKeySet, 256 KmsKeySet elements"})
    void aKmsResponseHoldsAtMost256OfEach(String name, String words) throws IOException {
        String entry = "<" + name + "><KmsUri>k</KmsUri><UserUri>u</UserUri><KeyPeriodNo>1</KeyPeriodNo>"
                + "<Revoked>true</Revoked></" + name + ">";
        Path most = file("<r>" + entry.repeat(256) + "</r>", UTF_8);
        Path tooMany = file("<r>" + entry.repeat(257) + "</r>", UTF_8);

        assertThat(KeySourceLoader.kmsFiles(List.of(most)).issued().revoked()).hasSize(1);
        assertThatThrownBy(() -> KeySource.kmsFiles(List.of(tooMany)))
                .isInstanceOf(IOException.class)
                .hasMessageEndingWith("limit of " + words);
    }

    @ParameterizedTest
    @CsvSource({"32, it holds no KmsCertificate", "33, limit of 32 levels"})
    void aKmsResponseHasAtMost32Levels(int levels, String words) throws IOException {
        Path file = file("<a>".repeat(levels) + "</a>".repeat(levels), UTF_8);

        assertThatThrownBy(() -> KeySource.kmsFiles(List.of(file)))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(words);
    }
}
