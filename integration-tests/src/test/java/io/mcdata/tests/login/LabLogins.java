package io.mcdata.tests.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.mcdata.oidc.OidcLogin;
import io.mcdata.oidc.OidcLoginBuilder;
import io.mcdata.security.AccessTokenException;
import io.mcdata.testkit.LabIdentityServer;
import java.net.URI;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** The account and the OAuth client that the tests of logging in share. */
final class LabLogins {
    static final String ANN = "sip:ann@example.org";
    static final String PASSWORD = " gehëim&pass=1+ ";
    static final URI REDIRECT = URI.create("http://127.0.0.1/cb");

    private LabLogins() {}

    static LabIdentityServer.Builder server() {
        return LabIdentityServer.builder()
                .user("ann", PASSWORD, ANN)
                .user("ben", PASSWORD, "sip:ben@example.org")
                .client("console", REDIRECT);
    }

    static OidcLoginBuilder withoutPassword(LabIdentityServer server) {
        return OidcLogin.builder()
                .issuer(server.issuer())
                .sslContext(server.clientSslContext())
                .clientId("console")
                .redirectUri(REDIRECT)
                .user("ann");
    }

    static OidcLoginBuilder ann(LabIdentityServer server) {
        return withoutPassword(server).password(() -> PASSWORD);
    }

    static void assertFails(ThrowingCallable call, AccessTokenException.Reason reason, String text) {
        AccessTokenException failure = catchThrowableOfType(AccessTokenException.class, call);
        assertThat(failure)
                .hasMessageContaining(text)
                .hasMessageNotContaining(PASSWORD)
                .hasNoCause();
        assertThat(failure.reason()).as(failure.getMessage()).isEqualTo(reason);
    }
}
