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

/**
 * The scenarios about getting on the network. Those that come before a broken step have passed, if they took
 * place.
 */
record SigningOn(Pair pair) {
    private boolean saw(String regex, Party party) {
        Pattern pattern = Pattern.compile(regex);
        return pair.signOnPackets.getOrDefault(party, List.of()).stream()
                .anyMatch(packet -> pattern.matcher(packet.bytes().toUtf8()).find());
    }

    private void needs(String regex, String otherwise) throws Stop {
        if (!saw(regex, pair.first) && !saw(regex, pair.second)) {
            throw Stop.skip(otherwise);
        }
    }

    /** After a failed handshake there is no SIP to show for it, but there was a connection. */
    String connect() throws Stop {
        if (pair.signOnPackets.values().stream().allMatch(List::isEmpty)
                && pair.first.client.state().isOnline()) {
            throw Stop.skip("with no registration and no token, nothing has been sent yet");
        }
        return "reached " + HeaderSyntax.hostPort(pair.first.client.state().server());
    }

    String tls() throws Stop {
        needs("Via: SIP/2.0/TLS", "the transport is not TLS");
        return "the handshake succeeded";
    }

    String digest() throws Stop {
        needs("\\ASIP/2.0 40[17]", "the server asks for no password");
        return "it answered the challenge, and was let in";
    }

    String registration() throws Stop {
        needs("\\AREGISTER ", "registration is switched off");
        for (Party party : List.of(pair.first, pair.second)) {
            SipMessage grant = Party.parse(pair.signOnPackets.getOrDefault(party, List.of()).stream()).stream()
                    .filter(message -> message instanceof SipResponse response
                            && response.isSuccess()
                            && response.header("CSeq").orElse("").endsWith("REGISTER"))
                    .findFirst()
                    .orElseThrow(
                            () -> Stop.skip("authorisation broke before " + party.client.id() + " was registered"));
            Stop.unless(
                    !grant.values("Contact").isEmpty(),
                    "the 200 for " + party.client.id() + " lists no Contact, so nothing is bound",
                    "A registrar lists its bindings (RFC 3261 10.3). If it is VectorCore, use the dialect vectorcore.");
        }
        return "200";
    }

    String authorisation() throws Stop {
        needs("mcdata-access-token", "no access token is given");
        needs("Event: poc-settings", "the answer to a REGISTER does not show whether its token was taken");
        return "the PUBLISH got 200";
    }

    String affiliation() throws Stop {
        List<Membership> standing = pair.affiliate();
        Stop.unless(
                standing.stream().allMatch(Membership.ACTIVE::equals),
                "the first user's is " + standing.get(0) + ", and the second's " + standing.get(1),
                "Check that both are members of the group, and that "
                        + "the server notifies subscribers of their affiliations.");
        return "both are affiliated";
    }

    String wrongPassword() throws Stop {
        digest();
        return refused(builder -> builder.password("invalid-" + UUID.randomUUID()), "password");
    }

    String wrongToken() throws Stop {
        authorisation();
        return refused(builder -> builder.accessToken(() -> "invalid-" + UUID.randomUUID()), "warning 101");
    }

    /** As another device of the second user, so that the session under test is left alone. */
    private String refused(UnaryOperator<McDataClientBuilder> change, String words) throws Stop {
        try (Party intruder = new Party(
                change.apply(pair.settings.second().get())
                        .instanceId(UUID.randomUUID())
                        .clientId("urn:uuid:" + UUID.randomUUID())
                        .localAddress(new InetSocketAddress(0)),
                pair.settings)) {
            intruder.client.connect();
            throw Stop.fail("it was let in", "The server must check it.");
        } catch (ConnectFailedException e) {
            String text = String.valueOf(e.getMessage());
            if (text.contains("the KMS")) {
                throw Stop.skip("the KMS refuses it before the server can");
            }
            Stop.unless(text.contains(words), text, "Clients go by the status and the warning code.");
            return text;
        }
    }
}
