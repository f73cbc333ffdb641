package io.mcdata.tests.security;

import static io.mcdata.testing.Bytes.hex;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.mcdata.codec.ApplicationId;
import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.Payload;
import io.mcdata.codec.Position;
import io.mcdata.core.Dialect;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.mikey.KeyParameters;
import io.mcdata.security.internal.payload.Dppk;
import io.mcdata.security.internal.payload.KeyId;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.RawSip;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabKms;
import io.mcdata.tests.fixtures.RecordedEvents;
import io.mcdata.tests.fixtures.RelayedClientsFixture;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedKeysTest extends RelayedClientsFixture {
    private static final byte[] KEY = hex("0f".repeat(16));

    private static KeySource key(int id, String party) {
        return KeySource.preShared("%08x".formatted(id), KEY, party);
    }

    @ParameterizedTest
    @ValueSource(strings = {BOB, FIRE})
    void aMissingKeyIsAnErrorAndNothingIsSent(String target) throws Exception {
        End ann = end(ANN, key(0x1000_0001, EVE), key(1, "sip:police@example.org"), key(0x2000_0001, null));

        SendResult result = ann.client().send(secret(target).build()).result().get();

        assertThat(((SendResult.NotSent) result).obstacle()).isEqualTo(SendResult.Obstacle.NO_KEY);
        assertThat(result.toString()).contains(target);
        await().until(ann.server()::isConnected);
        assertThat(ann.server().drain()).isEmpty();
    }

    @Test
    void aPreSharedKeyOpensOnlyItsPeersMessagesAndProvesNoSender() throws Exception {
        Relay relay = end(ANN, key(0x1000_0001, BOB)).send(secret(BOB));

        assertThat(relay.mikey()).isNull();
        for (String party : new String[] {ANN, BOB, null}) {
            assertThat(end(BOB, key(0x1000_0001, party)).show(relay).protection())
                    .hasToString("protected by a pre-shared key, sender not proven");
        }
        end(BOB, key(0x1000_0001, EVE)).refuses(relay, "we hold no PCK 10000001 for " + ANN);
        end(BOB, KeySource.preShared("10000001", new byte[16], ANN)).refuses(relay, "does not open");
    }

    @Test
    void aGroupKeyOpensOnlyThatGroupsMessages() throws Exception {
        Relay relay = end(ANN, key(1, FIRE)).send(secret(FIRE));
        End bob = end(BOB, key(1, FIRE));

        bob.refuses(relay.as(ANN, "sip:police@example.org"), "we hold no GMK");
        bob.refuses(relay.as(ANN, null), "we hold no GMK");

        assertThat(relay.payload()).startsWith(RawSip.octets("43"));
        assertThat(bob.show(relay).protection()).hasToString("protected by the group key, sender not proven");
    }

    @Test
    void aSignatureProvesWhichMemberSent() throws Exception {
        Relay relay = end(
                        ANN,
                        builder -> builder.dialect(Dialect.standard().with(Dialect.Switch.SIGNED_PAYLOADS)),
                        key(1, FIRE),
                        issued(ANN))
                .send(secret(FIRE));
        End bob = end(BOB, key(1, FIRE), issued(BOB));

        bob.refuses(relay.as(EVE, FIRE), "not signed by the sender");

        assertThat(bob.show(relay).protection().provenSender()).contains(McDataId.of(ANN));
        assertThat(end(BOB, key(1, FIRE)).show(relay).protection().provenSender())
                .isEmpty();
    }

    @Test
    void aGroupKeyComesInAFileOrFromTheGroupKeyServerAlone() throws Exception {
        End ann = end(ANN, issued(ANN), KeySource.groupKeyFile(Files.write(folder.resolve("gmk"), groupKey(ANN))));
        End bob = end(BOB, issued(BOB), KeySource.groupKeyServer(LabKms.GROUP_KEY_SERVER));
        Relay relay = ann.send(secret(FIRE));
        Relay onlyAKey = new Relay(null, null, new String(groupKey(BOB), ISO_8859_1), null, null);

        bob.refuses(relay, "we hold no GMK");
        bob.refuses(
                onlyAKey.withMikey(iMessage(EVE, BOB, new Dppk(new KeyId(1), KEY), KeyParameters.NONE))
                        .as(EVE, null),
                "not from a group management server");
        end(BOB, issued(BOB)).refuses(onlyAKey, "not from a group management server");
        assertThat(bob.receive(onlyAKey)).isEqualTo(200);

        Message message = bob.show(relay);
        assertThat(ann.show(bob.send(message.reply().text("Understood")))
                        .protection()
                        .keyId())
                .isEqualTo(message.protection().keyId());
        assertThatThrownBy(() -> end(BOB, issued(BOB), KeySource.groupKeyFile(folder.resolve("gmk"))))
                .hasMessageContaining("for another user");
    }

    @Test
    void aRevokedGroupKeyStaysRevoked() throws Exception {
        End bob = end(BOB, issued(BOB), KeySource.groupKeyServer(LabKms.GROUP_KEY_SERVER));
        Dppk gmk = new Dppk(new KeyId(1), KEY);
        Relay granted = new Relay(
                null,
                null,
                iMessage(LabKms.GROUP_KEY_SERVER, BOB, gmk, new KeyParameters(false, 0, 0, List.of(FIRE))),
                null,
                null);
        bob.receive(granted);
        bob.send(secret(FIRE));

        clock.advance(Duration.ofSeconds(1));
        bob.receive(granted.withMikey(
                iMessage(LabKms.GROUP_KEY_SERVER, BOB, gmk, new KeyParameters(true, 0, 0, List.of()))));
        bob.receive(granted);

        assertThat(bob.client().send(secret(FIRE).build()).result().get()).isInstanceOf(SendResult.NotSent.class);
        bob.refuses(end(ANN, key(1, FIRE)).send(secret(FIRE)), "we hold no GMK");
    }

    /** TS 36.579-1 5.5.3.8: the whole signalling message is the plaintext, opened here by the JDK alone. */
    @Test
    void signallingAndNotificationsGoUnderTheCsk() throws Exception {
        End ann = end(ANN, key(0x2000_0001, null));
        End bob = end(BOB, key(0x2000_0001, BOB));

        Relay relay = ann.send(ShortData.to(BOB).text("Hi").request(DispositionRequest.DELIVERY));
        Message message = bob.show(relay);
        Relay notification = bob.next();
        ann.receive(notification);

        assertThat(decrypt(relay.signalling(), 0x41))
                .isEqualTo(message.signalling().encode());
        assertThat(decrypt(notification.signalling(), 0x45))
                .isEqualTo(ann.inbox().disposition().notification().encode());
        assertThat(message.protection()).hasToString("not protected end to end, signalling under the CSK");
        end(BOB, key(0x2000_0002, null)).refuses(relay, "no CSK");
    }

    private static byte[] decrypt(String part, int type) throws GeneralSecurityException {
        byte[] bytes = part.getBytes(ISO_8859_1);
        assertThat(bytes[0]).isEqualTo((byte) type);
        Mac kdf = Mac.getInstance("HmacSHA256");
        kdf.init(new SecretKeySpec(KEY, "HmacSHA256"));
        Cipher gcm = Cipher.getInstance("AES/GCM/NoPadding");
        gcm.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(kdf.doFinal(hex("53 20000001 0004")), 16, 16, "AES"),
                new GCMParameterSpec(128, bytes, 12, 16));
        gcm.updateAAD(bytes, 0, 32);
        return gcm.doFinal(bytes, 35, bytes.length - 35);
    }

    @Test
    void theLabProtectsSignallingHopByHop() throws Exception {
        KeySource anns = key(0x2000_0001, ANN);
        KeySource bobs = KeySource.preShared("20000002", new byte[16], BOB);
        try (Lab lab = Lab.builder().keys(anns).keys(bobs).start();
                McDataClient ann = lab.client(ANN)
                        .keys(anns)
                        .keys(key(1, null))
                        .requireSecure(true)
                        .build();
                McDataClient bob = lab.client(BOB)
                        .keys(bobs)
                        .keys(key(1, null))
                        .requireSecure(true)
                        .build()) {
            RecordedEvents inbox = new RecordedEvents(bob);
            ann.connect();
            bob.connect();

            assertThat(ann.send(ShortData.toGroup(Lab.EVERYONE)
                                    .text("Hi")
                                    .request(DispositionRequest.DELIVERY)
                                    .build())
                            .delivered()
                            .get())
                    .isTrue();

            assertThat(inbox.message().protection())
                    .hasToString("protected by the group key, sender not proven, signalling under the CSK");
        }
    }

    @Test
    void requireSecureTakesAndSendsNothingClear() throws Exception {
        End ann = end(ANN, key(0x1000_0001, BOB));
        End bob = end(BOB, builder -> builder.requireSecure(true), key(0x1000_0001, ANN));

        assertThat(bob.receive(ann.send(ShortData.to(BOB).text("Hi").request(DispositionRequest.DELIVERY))))
                .isEqualTo(403);
        assertThat(bob.inbox().problem().kind()).isEqualTo(Problem.Kind.SECURITY);
        assertThat(bob.server().drain()).isEmpty();
        assertThat(bob.show(ann.send(secret(BOB))).text()).isEqualTo("The code is 4711");
        assertThat(bob.send(ShortData.to(ANN).text("Forgot to ask")).request()).doesNotContain("Forgot");
        assertThat(end(BOB, builder -> builder.requireSecure(true), key(0x1000_0001, ANN), key(0x2000_0001, null))
                        .receive(ann.send(secret(BOB))))
                .as("clear signalling")
                .isEqualTo(403);
    }

    @Test
    void noPositionTravelsOrIsBelievedOutsideTheProtection() throws Exception {
        End ann = end(
                ANN,
                builder -> builder.dialect(Dialect.standard().with(Dialect.Switch.LOCATION_IE)),
                key(0x1000_0001, BOB));
        ann.client().setPosition(Position.of(1, 2));

        Relay relay = ann.send(secret(BOB));
        Relay forged =
                new Relay(ANN, null, null, relay.signalling() + RawSip.octets("7e 0006 010203040506"), relay.payload());

        assertThat(relay.signalling()).hasSize(38);
        assertThat(end(BOB, key(0x1000_0001, ANN)).show(forged).position()).isEmpty();
    }

    @Test
    void aRedeliveryOfWhatWasTurnedAwayIsNoReplay() throws Exception {
        Relay relay = end(ANN, key(0x1000_0001, BOB)).send(secret(BOB).application(ApplicationId.number(7)));
        End bob = end(BOB, key(0x1000_0001, ANN));
        bob.receive(relay);

        bob.client().onMessage(ApplicationId.number(7), bob.inbox().messages::add);

        assertThat(bob.show(relay).text()).isEqualTo("The code is 4711");
    }

    @Test
    void whatCannotBeProtectedForItsSizeIsRefusedWithTheLimit() throws Exception {
        End ann = end(ANN, builder -> builder.maxPayloadSize(Payload.MAX_SIZE), key(0x1000_0001, BOB));

        assertThat(ann.client()
                        .send(ShortData.to(BOB)
                                .binary(new byte[65_038])
                                .secure()
                                .build())
                        .result()
                        .get()
                        .toString())
                .contains("at most 65043");
        assertThat(end(BOB, key(0x1000_0001, ANN))
                        .show(ann.send(
                                ShortData.to(BOB).binary(new byte[65_037]).secure()))
                        .payloads())
                .hasSize(1);
    }

    @Test
    void aGroupMessageWaitsForTheKeyBeforeItAndAKeyThatNamesNoGroupIsNotSentWith() throws Exception {
        End bob = end(BOB, issued(BOB), KeySource.groupKeyServer(LabKms.GROUP_KEY_SERVER));
        Relay key = new Relay(
                null,
                null,
                iMessage(LabKms.GROUP_KEY_SERVER, BOB, new Dppk(new KeyId(1), KEY), KeyParameters.NONE),
                null,
                null);
        Relay message = end(ANN, key(1, FIRE)).send(secret(FIRE));

        bob.server().send(key.request() + message.request());

        assertThat(bob.inbox().message().text()).isEqualTo("The code is 4711");
        assertThat(bob.client().send(secret(FIRE).build()).result().get()).isInstanceOf(SendResult.NotSent.class);
    }
}
