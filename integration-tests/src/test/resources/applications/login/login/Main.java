package login;

import io.mcdata.oidc.OidcLogin;
import java.net.URI;
import java.nio.file.Path;

/** Logs in at the issuer that the argument names, and refreshes. The JVM's trust store holds the certificate. */
public final class Main {
    public static void main(String[] arguments) {
        try (OidcLogin login = OidcLogin.builder()
                .issuer(URI.create(arguments[0]))
                .clientId("console")
                .redirectUri(URI.create("http://127.0.0.1/cb"))
                .user("ann")
                .password(() -> "secret")
                .tokenFile(Path.of("tokens.json"))
                .build()) {
            System.out.println(login.mcDataId().orElseThrow());
            System.out.println("refreshed: " + login.refresh());
        }
    }
}
