package io.mcdata.sip.internal.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientIdsTest {
    private static final UUID INSTANCE = UUID.fromString("00000000-0000-4000-8000-000000000001");

    private static String jwt(String claims) {
        return "e30." + Base64.getUrlEncoder().withoutPadding().encodeToString(claims.getBytes(UTF_8)) + ".c2ln";
    }

    private static String clientId(String given, boolean fromToken, String token) {
        ClientIds ids = new ClientIds(() -> INSTANCE, given, fromToken);
        ids.useToken(token);
        return ids.clientId();
    }

    @Test
    void readsTheExampleOfRfc7519() {
        String token = "eyJ0eXAiOiJKV1QiLA0KICJhbGciOiJIUzI1NiJ9"
                + ".eyJpc3MiOiJqb2UiLA0KICJleHAiOjEzMDA4MTkzODAsDQogImh0dHA6Ly9leGFtcGxlLmNvbS9pc19yb290Ijp0cnVlfQ"
                + ".dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";

        assertThat(JwtClaims.text(token, "iss")).contains("joe");
        assertThat(JwtClaims.text(token, "exp")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"client_id\":\"a/b\"}",
                " {\r\n\"client\\u005Fid\" : \"a\\/b\" } ",
                "{\"act\":{\"client_id\":\"inner\"},\"client_id\":\"a/b\",\"x\":[{\"client_id\":\"inner\"},[],{}]}",
                "{\"note\":\"\\\",\\\"client_id\\\":\\\"no\\\\\",\"n\":-1.5e+3,\"z\":null,\"client_id\":\"a/b\"}",
                "{\"client_id\":\"first\",\"client_id\":\"a/b\"}"
            })
    void theTopLevelClaimIsTheClientId(String claims) {
        assertThat(clientId(null, true, jwt(claims))).isEqualTo("a/b");
    }

    static Stream<String> tokensWithoutAUsableClaim() {
        return Stream.concat(
                Stream.of("opaque", "a.b.c", "a.!.c", "..", "a.b.c.d.e"),
                Stream.of(
                                "{}",
                                "[]",
                                "{\"client_id\":7}",
                                "{\"client_id\":\" \"}",
                                "{\"client_id\":\"a\\r\\nb\"}",
                                "{\"client_id\":\"a\\u12\"}",
                                "{\"client_id\":\"a",
                                "{\"client_id\":\"a\",}",
                                "{\"client_id\":\"a\"} x",
                                "{\"act\":{\"client_id\":\"inner\"}}",
                                "{\"client_id\":\"" + "a".repeat(513) + "\"}",
                                "{\"client_id\":\"a\",\"x\":" + "[".repeat(4_000) + "]".repeat(4_000) + "}")
                        .map(ClientIdsTest::jwt));
    }

    @ParameterizedTest
    @MethodSource("tokensWithoutAUsableClaim")
    void otherwiseTheInstanceIdIs(String token) {
        assertThat(clientId(null, true, token)).isEqualTo("urn:uuid:" + INSTANCE);
    }

    @Test
    void aGivenIdWinsAndTheClaimNeedsTheSwitch() {
        String token = jwt("{\"client_id\":\"claimed\"}");

        assertThat(clientId("urn:given", true, token)).isEqualTo("urn:given");
        assertThat(clientId(null, false, token)).isEqualTo("urn:uuid:" + INSTANCE);
    }
}
