package io.mcdata.sip.internal.ua;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.internal.wire.SipResponse;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CredentialsTest {
    @ParameterizedTest
    @CsvSource({"8, true", "9, false"})
    void aChallengeFromMoreThanEightRealmsIsNotAnswered(int realms, boolean answered) {
        SipResponse response = SipResponse.of(407);
        for (int n = 0; n < realms; n++) {
            response = response.with("Proxy-Authenticate", "Digest nonce=n, realm=r" + n);
        }

        assertThat(new Credentials("ann", "p").attempts().retryAfter(response)).isEqualTo(answered);
    }
}
