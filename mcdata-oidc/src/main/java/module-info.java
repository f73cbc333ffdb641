/** Logs in at the operator's identity server by OpenID Connect, and keeps the access token fresh. */
// The Nimbus SDK has no module descriptor.
@SuppressWarnings("requires-automatic")
module io.mcdata.oidc {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.core;
    requires com.nimbusds.jose.jwt;
    requires java.net.http;
    requires oauth2.oidc.sdk;
    requires org.slf4j;

    exports io.mcdata.oidc;
}
