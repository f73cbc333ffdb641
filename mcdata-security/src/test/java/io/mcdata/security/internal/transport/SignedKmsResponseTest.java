package io.mcdata.security.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.security.internal.bytes.SecurityFault;
import io.mcdata.security.internal.kms.KmsXml;
import io.mcdata.testing.SignOnData;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A signed response can be replayed, so it must answer the request that the client has just made. */
class SignedKmsResponseTest {
    private static final String PATH = "/keyprov/sip%3Aben%40example.org";
    private static final Instant TIME = Instant.parse("2026-12-24T00:00:00Z");
    private static final String KEYS = "TrK 0a0b0c01 404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f";

    private static SignedKmsResponse response(String user) throws SecurityFault {
        return new SignedKmsResponse(
                SignOnData.bytes("kms/keyprov-enveloped-trk-only.xml"), TransportKeyFile.parse(KEYS), user);
    }

    @Test
    void theUnwrappedKeysAreThoseOfTheClearSample() throws Exception {
        KmsXml clear = KmsXml.parse(SignOnData.bytes("kms/keyprov.clear.xml"));
        KmsXml signed = response("sip:ben@example.org").content();

        for (String name : List.of("UserDecryptKey", "UserSigningKeySSK", "UserPubTokenPVT")) {
            assertThat(signed.hex(name)).isEqualTo(clear.hex(name));
        }
    }

    @Test
    void aResponseCountsOnlyForItsUserItsRequestAndFiveMinutes() throws Exception {
        SignedKmsResponse response = response("sip:ben@example.org");

        response.checkAnswers(PATH, TIME.plusSeconds(300));
        response.checkAnswers("/keyprov/sip:ben@example.org", TIME.minusSeconds(300));
        assertThatThrownBy(() -> response.checkAnswers(PATH, TIME.plusSeconds(301)))
                .hasMessageContainingAll("2026-12-24T00:05:01Z", "one clock is wrong");
        assertThatThrownBy(() -> response.checkAnswers(PATH + "/ee56df0000000000", TIME))
                .hasMessageContaining("another request");
        assertThatThrownBy(() -> response("sip:ann@example.org")).hasMessageContaining("was not made with");
    }
}
