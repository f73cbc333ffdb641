package io.mcdata.tests.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Download;
import io.mcdata.security.AccessTokenSource;
import io.mcdata.sip.Authorisation;
import io.mcdata.sip.FileOptions;
import io.mcdata.tests.fixtures.ScriptedContentServerFixture;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** A content server refuses a token whose source can renew it. */
class RefusedTransferTokenTest extends ScriptedContentServerFixture {
    private final List<String> refusedTokens = new CopyOnWriteArrayList<>();

    RefusedTransferTokenTest() throws IOException {}

    @Test
    void eachTryIsRepeatedOnceAndAtOnceWithANewToken() throws Exception {
        builder.files(FileOptions.defaults().withContentServer(URI.create(url)).withDownloadFolder(folder))
                .authorisation(Authorisation.NONE)
                .accessToken(new AccessTokenSource() {
                    @Override
                    public String get() {
                        return "token" + refusedTokens.size();
                    }

                    @Override
                    public boolean refused(String token) {
                        return refusedTokens.add(token);
                    }
                });
        connect();
        CompletableFuture<Download> download = offered(url + "/1", SELECTOR).accept();
        assertNotifies("01");

        assertThat(http("401 No\r\n\r\n")).contains("Bearer token0\r\n");
        assertThat(http("401 No\r\n\r\n")).contains("Bearer token1\r\n");
        passBackOff();
        http("200 OK\r\nContent-Length: 3\r\n\r\nabc");

        assertNotifies("03");
        assertThat(download.get().file().orElseThrow()).hasContent("abc");
        assertThat(refusedTokens).containsExactly("token0");
    }
}
