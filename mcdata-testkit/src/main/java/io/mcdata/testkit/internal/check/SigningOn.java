package io.mcdata.testkit.internal.check;

import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipResponse;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** Judges the sign-on scenarios from the recorded SIP. A step before a broken step has passed, if it took place. */
record SigningOn(TestUsers users) {
    private boolean saw(String regex, TestUser user) {
        Pattern pattern = Pattern.compile(regex);
        return users.signOnPackets.getOrDefault(user, List.of()).stream()
                .anyMatch(packet -> pattern.matcher(packet.bytes().toUtf8()).find());
    }

    private void needs(String regex, String otherwise) throws ScenarioEnded {
        if (!saw(regex, users.first) && !saw(regex, users.second)) {
            throw ScenarioEnded.skip(otherwise);
        }
    }

    /** Judges whether the server was reached. A failed TLS handshake leaves no SIP, but does show a connection. */
    String connect() throws ScenarioEnded {
        if (users.signOnPackets.values().stream().allMatch(List::isEmpty)
                && users.first.client.state().isOnline()) {
            throw ScenarioEnded.skip("with no registration and no token, nothing has been sent yet");
        }
        return "reached " + HeaderSyntax.hostPort(users.first.client.state().server());
    }

    String tls() throws ScenarioEnded {
        needs("Via: SIP/2.0/TLS", "the transport is not TLS");
        return "the handshake succeeded";
    }

    String digest() throws ScenarioEnded {
        needs("\\ASIP/2.0 40[17]", "the server asks for no password");
        return "it answered the challenge, and was let in";
    }

    String registration() throws ScenarioEnded {
        needs("\\AREGISTER ", "registration is switched off");
        for (TestUser user : List.of(users.first, users.second)) {
            SipMessage grant = TestUser.parse(users.signOnPackets.getOrDefault(user, List.of()).stream()).stream()
                    .filter(message -> message instanceof SipResponse response
                            && response.isSuccess()
                            && response.header("CSeq").orElse("").endsWith("REGISTER"))
                    .findFirst()
                    .orElseThrow(() ->
                            ScenarioEnded.skip("authorisation broke before " + user.client.id() + " was registered"));
            ScenarioEnded.unless(
                    !grant.values("Contact").isEmpty(),
                    "the 200 for " + user.client.id() + " lists no Contact, so nothing is bound",
                    "A registrar lists its bindings (RFC 3261 10.3). If it is VectorCore, use the dialect vectorcore.");
        }
        return "200";
    }

    String authorisation() throws ScenarioEnded {
        needs("mcdata-access-token", "no access token is given");
        needs("Event: poc-settings", "the answer to a REGISTER does not show whether its token was taken");
        return "the PUBLISH got 200";
    }

    String affiliation() throws ScenarioEnded {
        List<Membership> standing = users.affiliate();
        ScenarioEnded.unless(
                standing.stream().allMatch(Membership.ACTIVE::equals),
                "the first user's is " + standing.get(0) + ", and the second's " + standing.get(1),
                "Check that both are members of the group, and that "
                        + "the server notifies subscribers of their affiliations.");
        return "both are affiliated";
    }

    String wrongPassword() throws ScenarioEnded {
        digest();
        return refused(builder -> builder.password("invalid-" + UUID.randomUUID()), "password");
    }

    String wrongToken() throws ScenarioEnded {
        authorisation();
        return refused(builder -> builder.accessToken(() -> "invalid-" + UUID.randomUUID()), "warning 101");
    }

    /**
     * Checks that a sign-on with changed settings is refused. It signs on as another device of the second user, so that
     * the clients under test are left alone.
     */
    private String refused(UnaryOperator<McDataClientBuilder> change, String words) throws ScenarioEnded {
        try (TestUser intruder = new TestUser(
                change.apply(users.settings.second().get())
                        .instanceId(UUID.randomUUID())
                        .clientId("urn:uuid:" + UUID.randomUUID())
                        .localAddress(new InetSocketAddress(0)),
                users.settings)) {
            intruder.client.connect();
            throw ScenarioEnded.fail("it was let in", "The server must check it.");
        } catch (ConnectFailedException e) {
            String text = String.valueOf(e.getMessage());
            if (text.contains("the KMS")) {
                throw ScenarioEnded.skip("the KMS refuses it before the server can");
            }
            ScenarioEnded.unless(text.contains(words), text, "Clients go by the status and the warning code.");
            return text;
        }
    }
}
