package io.mcdata.tests.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.cli.internal.Main;
import io.mcdata.sip.McDataClient;
import io.mcdata.store.SqliteStore;
import io.mcdata.testing.Child;
import io.mcdata.testkit.Lab;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The instance ID and the client ID that a client with a SQLite store sends. */
class StoredInstanceIdTest {
    private static final String ANN = "sip:ann@example.org";

    @TempDir
    private Path folder;

    /** The one UUID that REGISTER and PUBLISH share. */
    private static String idIn(String trace) {
        assertThat(trace).contains("+sip.instance=\"<urn:uuid:", "<tuple id=\"urn:uuid:");
        List<String> ids = Pattern.compile("urn:uuid:[-0-9a-f]{36}")
                .matcher(trace)
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();
        assertThat(ids).hasSize(1);
        return ids.get(0);
    }

    private String idOfOneRun(Lab lab) throws Exception {
        List<String> sent = new CopyOnWriteArrayList<>();
        try (SqliteStore store = SqliteStore.open(folder.resolve("ann.db"));
                McDataClient client = lab.client(ANN)
                        .store(store)
                        .trace(packet ->
                                sent.add(packet.isSent() ? packet.bytes().toUtf8() : ""))
                        .callbackExecutor(Runnable::run)
                        .build()) {
            client.affiliate(Lab.EVERYONE);
            client.connect();
            return idIn(String.join("", sent));
        }
    }

    @Test
    void theIdsSurviveARestartAndASecondProcessHasOthers() throws Exception {
        try (Lab lab = Lab.start()) {
            String first = idOfOneRun(lab);
            assertThat(idOfOneRun(lab)).isEqualTo(first);

            String listen = "listen --store ann.db --trace --affiliate " + Lab.EVERYONE + " --user " + ANN + " --psi "
                    + Lab.PSI + " --server 127.0.0.1:" + lab.address().getPort();
            try (Child other = Child.java(folder, Map.of(), Main.class, listen.split(" "))) {
                other.awaitText("listening as").awaitText("<tuple id=");

                assertThat(idIn(other.err())).isEqualTo(first);
                assertThat(idOfOneRun(lab)).isNotEqualTo(first);
            }
        }
    }
}
