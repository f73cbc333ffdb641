package io.mcdata.sip.internal.ua;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.mime.Body;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DigestTest {
    /** RFC 7616 3.9.1. */
    @ParameterizedTest
    @CsvSource({
        "MD5, 8ca523f5e9506fed4657c9700eebdbec",
        "SHA-256, 753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
    })
    void matchesRfc7616(String algorithm, String response) {
        Map<String, String> credentials =
                Digest.parameters("Digest username=\"Mufasa\", realm=\"http-auth@example.org\","
                        + " uri=\"/dir/index.html\", algorithm=" + algorithm + ", nc=00000001, qop=auth,"
                        + " nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\","
                        + " cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\"");

        assertThat(Digest.response(credentials, "Circle of Life", SipRequest.of("GET", "/dir/index.html")))
                .isEqualTo(response);
    }

    /** The expected values are from md5sum, step by step as RFC 2617 3.2.2 has it. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "algorithm=MD5 | cf5077a03d730aca4082e27336ea032a",
                "qop=auth-int, nc=00000002, cnonce=c | 59f02a2a6122f763bbdf4355b8dff3bc",
                "algorithm=MD5-sess, qop=auth, nc=00000002, cnonce=c | f30ef45ae6ed46afca9ea131ace4066d"
            })
    void matchesMd5sum(String more, String response) {
        Map<String, String> credentials =
                Digest.parameters("Digest username=ann, realm=r, nonce=n, uri=\"sip:x\", " + more);
        SipRequest request = SipRequest.of("MESSAGE", "sip:x").with(Body.of("a/b", "body".getBytes(UTF_8)));

        assertThat(Digest.response(credentials, "p\u00e4ss", request)).isEqualTo(response);
    }

    private static SipResponse challenge(String... values) {
        SipResponse response = SipResponse.of(407);
        for (String value : values) {
            response = response.with("Proxy-Authenticate", value);
        }
        return response;
    }

    private static List<String> answers(Credentials.Attempts attempts) {
        return attempts.authorise(SipRequest.of("MESSAGE", "sip:x")).lines("Proxy-Authorization");
    }

    @Test
    void answersTheTopmostSupportedChallengeOfEachRealm() {
        Credentials.Attempts attempts = new Credentials("a\"n", "p", Set.of(), new NonceCounts()).attempts();

        attempts.retryAfter(challenge(
                "Basic realm=r",
                "Digest realm=r, nonce=1, algorithm=AKAv1-MD5",
                "Digest realm=r, nonce=2, algorithm=SHA-256, qop=\"auth-int, auth\", opaque=\"o,\"",
                "Digest realm=r, nonce=3",
                "Digest realm=s, nonce=4"));

        assertThat(answers(attempts))
                .satisfiesExactly(
                        first -> assertThat(first)
                                .contains(
                                        "username=\"a\\\"n\"",
                                        "nonce=\"2\"",
                                        "algorithm=SHA-256",
                                        "qop=auth,",
                                        "opaque=\"o,\""),
                        second -> assertThat(second).contains("nonce=\"4\"").doesNotContain("qop", "nc=", "algorithm"));
    }

    @Test
    void aSecondChallengeMeansAWrongPassword() {
        Credentials credentials = new Credentials("ann", "p", Set.of(), new NonceCounts());
        Credentials.Attempts attempts = credentials.attempts();

        assertThat(attempts.retryAfter(challenge("Digest realm=r, nonce=1"))).isTrue();
        assertThat(attempts.retryAfter(challenge("Digest realm=r, nonce=2"))).isFalse();
        assertThat(answers(credentials.attempts())).isEmpty();
    }

    @Test
    void endlessStaleChallengesEnd() {
        Credentials.Attempts attempts = new Credentials("ann", "p", Set.of(), new NonceCounts()).attempts();

        assertThat(IntStream.range(0, 6)
                        .mapToObj(n -> attempts.retryAfter(challenge("Digest realm=r, stale=TRUE, nonce=" + n))))
                .containsExactly(true, true, true, true, false, false);
    }
}
