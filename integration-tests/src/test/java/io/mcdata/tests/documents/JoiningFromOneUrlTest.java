package io.mcdata.tests.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.ShortData;
import io.mcdata.oidc.OidcLogin;
import io.mcdata.sip.DocumentOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.XmlProtection;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabDocuments;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.LabKms;
import io.mcdata.testkit.internal.tls.SelfSigned;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.net.InetAddress;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;

/** Joins an operator that demands a login, protected XML and group keys, with the calls that the manual shows. */
class JoiningFromOneUrlTest extends DocumentsFixture {
    private static final URI REDIRECT = URI.create("http://127.0.0.1/cb");

    private final SSLContext tls = new SelfSigned(InetAddress.getLoopbackAddress()).context();

    private RecordedEvents joined(String name) throws Exception {
        InitialConfiguration operator = InitialConfiguration.fetch(server.initialConfigurationUrl(), tls);
        OidcLogin login = closedLater(OidcLogin.builder()
                .endpoints(
                        operator.authorisationEndpoint().orElseThrow(),
                        operator.tokenEndpoint().orElseThrow())
                .clientId(operator.oauthClientId().orElseThrow())
                .redirectUri(REDIRECT)
                .sslContext(tls)
                .user(name)
                .password(() -> "secret")
                .build());
        return online(McDataClient.builder()
                .server("127.0.0.1", lab.address().getPort())
                .user("sip:" + name + "@example.org")
                .id(login.mcDataId().orElseThrow())
                .accessToken(login)
                .documents(DocumentOptions.of(operator)));
    }

    @Test
    void aGroupMessageIsSentAtOnceTheKeyRollsOverAndClosingLeavesNoThread() throws Exception {
        LabIdentityServer identity = closedLater(LabIdentityServer.builder()
                .tls(tls)
                .user("ann", "secret", ANN)
                .user("ben", "secret", BEN)
                .client("console", REDIRECT)
                .start());
        LabKms kms =
                closedLater(LabKms.builder().tls(tls).tokens(identity::accepts).start());
        lab = closedLater(Lab.builder()
                .group(FIRE, ANN, BEN)
                .kms(kms)
                .tokens(identity::accepts)
                .requireAuthorisation(true)
                .xmlProtection(XmlProtection.BOTH)
                .start());
        server = closedLater(LabDocuments.builder()
                .tls(tls)
                .kms(kms)
                .tokens(identity::mcDataIdOf)
                .login(identity.authorisationEndpoint(), identity.tokenEndpoint(), "console")
                .start(lab));
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        RecordedEvents ben = joined("ben");
        RecordedEvents ann = joined("ann");

        ann.client.send(ShortData.toGroup(FIRE).text("Use gate 2").build());

        assertThat(ben.message().text()).contains("Use gate 2");
        assertThat(problems(ann)).isEmpty();

        Optional<String> next = Optional.of(server.rollGroupKey(FIRE));
        await().until(() -> {
            ann.client.send(ShortData.toGroup(FIRE).text("Use gate 3").build());
            return ben.message().protection().keyId().equals(next);
        });

        ann.client.close();
        ben.client.close();
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> !before.contains(thread))
                .extracting(Thread::getName)
                .noneMatch(thread -> thread.equals("mcdata-documents") || thread.startsWith("HttpClient"));
    }
}
