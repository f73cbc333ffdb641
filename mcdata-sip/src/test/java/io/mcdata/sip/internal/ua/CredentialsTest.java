package io.mcdata.sip.internal.ua;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CredentialsTest {
    private static final SipRequest MESSAGE = SipRequest.of("MESSAGE", "sip:x");

    @ParameterizedTest
    @CsvSource({"8, true", "9, false"})
    void aChallengeFromMoreThanEightRealmsIsNotAnswered(int realms, boolean answered) {
        SipResponse response = SipResponse.of(407);
        for (int n = 0; n < realms; n++) {
            response = response.with("Proxy-Authenticate", "Digest nonce=n, realm=r" + n);
        }

        assertThat(new Credentials("ann", "p", Set.of(), new NonceCounts())
                        .attempts()
                        .retryAfter(response))
                .isEqualTo(answered);
    }

    @Test
    void aKeptNonceGoesOnCountingWhenOtherNoncesCrowdItOut() {
        NonceCounts counts = new NonceCounts();
        Credentials credentials = new Credentials("ann", "p", Set.of(), counts);
        Credentials.Attempts first = credentials.attempts();
        first.retryAfter(SipResponse.of(401).with("WWW-Authenticate", "Digest realm=r, nonce=n, qop=auth"));
        first.authorise(MESSAGE);

        for (int n = 0; n < 1_024; n++) {
            counts.next("r", "other" + n, 0);
        }

        assertThat(credentials
                        .attempts()
                        .authorise(MESSAGE)
                        .header("Authorization")
                        .orElseThrow())
                .contains("nc=00000002");
    }

    @Test
    void aRequestThatBorrowedTheWrongPasswordFromAnotherIsNotRepeated() {
        Credentials credentials = new Credentials("ann", "wrong", Set.of(), new NonceCounts());
        Credentials.Attempts first = credentials.attempts();
        Credentials.Attempts second = credentials.attempts();
        first.retryAfter(SipResponse.of(401).with("WWW-Authenticate", "Digest realm=r, nonce=n"));
        first.authorise(MESSAGE);
        assertThat(second.authorise(MESSAGE).header("Authorization")).isPresent();

        assertThat(first.retryAfter(SipResponse.of(403))).isFalse();
        assertThat(second.retryAfter(SipResponse.of(403))).isFalse();
    }

    @Test
    void amongTwoRealmsTheCnonceTellsWhoseNextNonceItIs() {
        Credentials credentials = new Credentials("ann", "p", Set.of(), new NonceCounts());
        Credentials.Attempts attempts = credentials.attempts();
        attempts.retryAfter(SipResponse.of(401)
                .with("WWW-Authenticate", "Digest realm=r, nonce=one, qop=auth")
                .with("WWW-Authenticate", "Digest realm=s, nonce=two, qop=auth"));
        String cnonce = Digest.parameters(
                        attempts.authorise(MESSAGE).lines("Authorization").get(1))
                .get("cnonce");

        attempts.retryAfter(SipResponse.of(200).with("Authentication-Info", "nextnonce=next, cnonce=" + cnonce));

        assertThat(credentials.attempts().authorise(MESSAGE).lines("Authorization"))
                .map(line -> Digest.parameters(line).get("nonce"))
                .containsExactly("one", "next");
    }
}
