package io.mcdata.tests.signon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Dialect;
import io.mcdata.core.MessageStore;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreLease;
import io.mcdata.mime.Body;
import io.mcdata.testing.RawServer;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.ScriptedServerFixture;
import java.lang.reflect.Proxy;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Where the instance ID and the client ID come from, and where they go. */
class SignOnIdsTest extends ScriptedServerFixture {
    /** The memory store, with {@code lease()} answered as given. */
    private static MessageStore storeWithLeases(Callable<Optional<StoreLease>> leases) {
        MessageStore memory = MessageStore.inMemory();
        return (MessageStore) Proxy.newProxyInstance(
                MessageStore.class.getClassLoader(),
                new Class<?>[] {MessageStore.class},
                (proxy, method, arguments) ->
                        method.getName().equals("lease") ? leases.call() : method.invoke(memory, arguments));
    }

    /** A lease that cannot be renewed, as after a long pause. */
    private static StoreLease lapsingLease(UUID id) {
        return (StoreLease) Proxy.newProxyInstance(
                StoreLease.class.getClassLoader(),
                new Class<?>[] {StoreLease.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "instanceId" -> id;
                    case "renew" -> false;
                    case "adopt" -> List.of();
                    case "endedLeases" -> 0L;
                    default -> null;
                });
    }

    @Test
    void theGivenInstanceIdMakesTheClientIdAndTheProfileIndexIsSent() throws Exception {
        UUID id = UUID.randomUUID();
        builder.instanceId(id).userProfileIndex(7).accessToken(() -> "opaque").dialect(Dialect.openMcx());
        connecting(RawServer.tcp());

        assertThat(server.answer("200 OK").header("Contact")).contains("+sip.instance=\"<urn:uuid:" + id + ">\"");
        assertThat(server.next().parts(Body.POC_SETTINGS).get(0))
                .contains("id=\"urn:uuid:" + id + '"', "<user-profile-index>7<");
    }

    @Test
    void theTokensClaimIsTheClientIdInEveryRequest() throws Exception {
        String claims = Base64.getUrlEncoder().encodeToString("{\"client_id\":\"desk-4\"}".getBytes(UTF_8));
        builder.accessToken(() -> "e30." + claims + ".c2ln")
                .dialect(Dialect.openMcx())
                .subscribe(false);
        var failure = connecting(RawServer.tcp());
        server.answer("200 OK");
        assertThat(server.answer("200 OK").body()).contains(">desk-4<", "id=\"desk-4\"");
        assertThat(failure.get()).isNull();

        client.affiliate("sip:fire@example.org");
        assertThat(server.answer("200 OK").body()).contains("<tuple id=\"desk-4\">");
        client.send(ShortData.toGroup("sip:fire@example.org").text("Hi").build());
        assertThat(server.next().body()).contains(">desk-4<");
    }

    @Test
    void aNewLeaseBringsANewSignOnUnderItsId() throws Exception {
        List<UUID> ids = new CopyOnWriteArrayList<>();
        builder.store(storeWithLeases(() -> {
            ids.add(0, UUID.randomUUID());
            return Optional.of(lapsingLease(ids.get(0)));
        }));
        assertThat(connect().header("Contact")).contains(ids.get(0).toString());

        server.drain();
        clock.advance(StoreLease.RENEWAL_GAP);
        RawSip second = server.next();

        assertThat(ids).hasSize(2);
        assertThat(second.header("Contact")).contains(ids.get(0).toString());
    }

    @Test
    void anErrorInStartingFailsConnectAndALaterTryWorks() throws Exception {
        AtomicBoolean heapFull = new AtomicBoolean(true);
        builder.store(storeWithLeases(() -> {
            if (heapFull.getAndSet(false)) {
                throw new OutOfMemoryError("made by the test");
            }
            return Optional.empty();
        }));

        assertThat(connecting(RawServer.tcp()).get()).hasMessageContaining("OutOfMemoryError");

        client.start();
        server.answer("200 OK");
        client.connect();
        client.send(HELLO);
        assertThat(server.next().body()).contains("Hello");
    }

    @Test
    void theLabReplacesABindingWithTheSameInstanceId() throws Exception {
        try (Lab lab = Lab.start();
                RawServer before = RawServer.connectedTo(lab.address().getPort());
                RawServer restarted = RawServer.connectedTo(lab.address().getPort())) {
            before.ask(RawSip.request("REGISTER", "", "Contact: <sip:ann@127.0.0.1:1>;+sip.instance=\"<urn:uuid:a>\""));
            before.ask(RawSip.request("REGISTER", "", "Contact: <sip:ann@127.0.0.1:2>;+sip.instance=\"<urn:uuid:b>\""));

            RawSip grant = restarted.ask(
                    RawSip.request("REGISTER", "", "Contact: <sip:ann@127.0.0.1:3>;+sip.instance=\"<URN:UUID:A>\""));

            assertThat(grant.headers("Contact"))
                    .map(contact -> contact.replaceFirst(".*:(\\d)>.*", "$1"))
                    .containsExactlyInAnyOrder("2", "3");
        }
    }
}
