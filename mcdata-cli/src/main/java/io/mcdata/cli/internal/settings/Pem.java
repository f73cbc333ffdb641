package io.mcdata.cli.internal.settings;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Inputs;
import io.mcdata.codec.internal.SavedText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.util.encoders.DecoderException;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.jspecify.annotations.Nullable;

/** Reads certificates and private keys from PEM files (RFC 7468). No error quotes a file, since it may hold a key. */
public final class Pem {
    private static final Pattern BOUNDARY = Pattern.compile("(?i)-----(?:BEGIN|END) [A-Z0-9 ]{1,40}+-----");
    private static final String FROM_OTHER_FORMS =
            "Convert a DER file with 'openssl x509 -inform der', or a PKCS #12 file with 'openssl pkcs12 -nodes'.";

    private Pem() {}

    /** Reads every certificate in the file, and fails if there is none. Other blocks and text are skipped. */
    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> certificates = new ArrayList<>();
        try (PemReader reader = new PemReader(tidied(file))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().equals("CERTIFICATE")) {
                    certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                            .generateCertificate(new ByteArrayInputStream(block.getContent())));
                }
            }
        } catch (CertificateException e) {
            throw CommandFailure.badInput("certificate " + (certificates.size() + 1) + " in " + file + " is damaged");
        } catch (IOException | DecoderException e) {
            throw CommandFailure.badInput("a PEM block in " + file + " is damaged or cut short");
        }
        if (certificates.isEmpty()) {
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT, file + " holds no whole PEM certificate", FROM_OTHER_FORMS);
        }
        return certificates;
    }

    /** The first private key in the file, which may be in PKCS #8 or in OpenSSL's traditional RSA or EC form. */
    public static PKCS8EncodedKeySpec privateKey(Path file) {
        try (PEMParser parser = new PrivateKeyParser(tidied(file))) {
            Object block = parser.readObject();
            if (block == null) {
                throw new CommandFailure(
                        CommandFailure.Exit.BAD_INPUT,
                        file + " holds no PEM private key",
                        "Give the file that has a block 'BEGIN PRIVATE KEY' as --tls-key.");
            }
            if ((block instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : block) instanceof PrivateKeyInfo key) {
                return new PKCS8EncodedKeySpec(key.getEncoded());
            }
            throw new CommandFailure(
                    CommandFailure.Exit.BAD_INPUT,
                    "the key in " + file + " is encrypted",
                    "Decrypt it with 'openssl pkey -in FILE -out NEW', and let only its user read the new file.");
        } catch (IOException | DecoderException | IllegalArgumentException e) {
            throw CommandFailure.badInput(
                    "the key in " + file + " is damaged, cut short, or in a form that TLS does not use");
        }
    }

    /** Undoes what editors and pasting do to a file: other encodings, indentation, and lost line ends. */
    private static StringReader tidied(Path file) {
        return new StringReader(BOUNDARY.matcher(Inputs.text(file))
                .replaceAll(boundary -> "\n" + boundary.group().toUpperCase(Locale.ROOT) + "\n")
                .lines()
                .map(SavedText::strip)
                .collect(Collectors.joining("\n")));
    }

    /** Skips every block but a private key, such as a certificate or the EC PARAMETERS that OpenSSL writes first. */
    private static final class PrivateKeyParser extends PEMParser {
        PrivateKeyParser(StringReader text) {
            super(text);
        }

        @Override
        public @Nullable PemObject readPemObject() throws IOException {
            PemObject block = super.readPemObject();
            while (block != null && !block.getType().endsWith("PRIVATE KEY")) {
                block = super.readPemObject();
            }
            return block;
        }
    }
}
