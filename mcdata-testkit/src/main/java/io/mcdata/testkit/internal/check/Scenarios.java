package io.mcdata.testkit.internal.check;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Position;
import io.mcdata.core.Download;
import io.mcdata.core.FileData;
import io.mcdata.core.FileOffer;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentFile;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testkit.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Plays each scenario. A method returns what it observed, or throws {@link Stop}. */
public final class Scenarios {
    /** Well over the usual limit of the signalling plane. */
    static final int LARGE = 8_000;

    private final Pair pair;
    private final Party first;
    private final Party second;

    private Scenarios(Pair pair) {
        this.pair = pair;
        first = pair.first;
        second = pair.second;
    }

    public static String play(Scenario scenario, Pair pair) throws Stop {
        pair.signOn(scenario);
        return new Scenarios(pair).play(scenario, new SigningOn(pair), new Refusals(pair));
    }

    private String play(Scenario scenario, SigningOn signingOn, Refusals refusals) throws Stop {
        return switch (scenario) {
            case CONNECT -> signingOn.connect();
            case TLS -> signingOn.tls();
            case DIGEST -> signingOn.digest();
            case REGISTRATION -> signingOn.registration();
            case AUTHORISATION -> signingOn.authorisation();
            case AFFILIATION -> signingOn.affiliation();
            case ONE_TO_ONE -> oneToOne();
            case GROUP -> group();
            case DISPOSITION_DELIVERY -> delivered(text(false));
            case DISPOSITION_READ -> read();
            case DISPOSITION_BOTH -> both();
            case GROUP_DISPOSITION -> delivered(text(true));
            case APPLICATION_ID -> delivered(text(false).application(Party.NUMBER));
            case EXTENDED_APPLICATION_ID -> delivered(text(false).application(Party.NAME));
            case LOCATION -> location();
            case BINARY -> binary();
            case PROTECTION ->
                "it arrived " + send(text(false).secure()).arrived().protection();
            case MEDIA_PLANE, GROUP_MEDIA_PLANE -> large(scenario == Scenario.GROUP_MEDIA_PLANE);
            case SESSION, GROUP_SESSION -> session(scenario == Scenario.GROUP_SESSION);
            case FILE_HTTP -> file(false, UnaryOperator.identity());
            case GROUP_FILE_HTTP -> file(true, FileData::withMandatoryDownload);
            case FILE_MSRP -> file(false, FileData::withMsrp);
            case REFUSE_PASSWORD -> signingOn.wrongPassword();
            case REFUSE_TOKEN -> signingOn.wrongToken();
            case REFUSE_UNKNOWN_USER -> refusals.unknownUser();
            case REFUSE_UNKNOWN_GROUP -> refusals.unknownGroup();
            case REFUSE_UNAFFILIATED -> refusals.unaffiliated();
            case REFUSE_STRAY_NOTIFICATION -> refusals.strayNotification();
            case REFUSE_TOO_LARGE -> refusals.tooLarge();
        };
    }

    /** A server that reports no affiliation may serve the group all the same. */
    private ShortData.Builder to(boolean group) throws Stop {
        if (group && pair.affiliate().contains(Membership.REFUSED)) {
            throw Stop.skip("the server refuses the affiliation");
        }
        return group ? ShortData.toGroup(pair.group()) : ShortData.to(second.client.id());
    }

    private ShortData.Builder text(boolean group) throws Stop {
        return to(group).text("This is a test: Gr\u00FC\u00DFe, \u73FE\u5834");
    }

    private Exchange send(ShortData.Builder data) throws Stop {
        return Exchange.of(first, second, data);
    }

    private String oneToOne() throws Stop {
        Exchange.of(second, first, send(text(false)).arrived().reply().text("This is the reply to a test"));
        return "both arrived";
    }

    /** An echo would be on its way before a message that is sent after the other member has had theirs. */
    private String group() throws Stop {
        UUID id = send(text(true)).arrived().messageId();
        Exchange.of(second, first, ShortData.toGroup(pair.group()).text("This is the reply to a test"));
        Stop.unless(
                first.seen(Message.class).stream()
                        .noneMatch(message -> message.messageId().equals(id)),
                "the sender got its own message back",
                "The server must leave the sender out.");
        return "each member's arrived";
    }

    private String delivered(ShortData.Builder data) throws Stop {
        send(data.request(DispositionRequest.DELIVERY)).notified(DispositionType.DELIVERED);
        return "it arrived, and DELIVERED came back";
    }

    private String read() throws Stop {
        Exchange exchange = send(text(false).request(DispositionRequest.READ));
        second.client.markRead(exchange.arrived());
        exchange.notified(DispositionType.READ);
        return "it arrived, and READ came back";
    }

    private String both() throws Stop {
        Exchange slow =
                send(text(false).request(DispositionRequest.DELIVERY_AND_READ)).notified(DispositionType.DELIVERED);
        second.client.markRead(slow.arrived());
        slow.notified(DispositionType.READ);
        second.readAtOnce();
        Exchange quick = send(text(false).request(DispositionRequest.DELIVERY_AND_READ));
        // On a busy machine, TDU1 can end before even that.
        boolean combined = second.await(() -> quick.ownNotifications().stream()
                        .filter(DispositionType::isRead)
                        .findFirst())
                .equals(Optional.of(DispositionType.DELIVERED_AND_READ));
        quick.notified(combined ? DispositionType.DELIVERED_AND_READ : DispositionType.READ);
        return "each came back";
    }

    private String location() throws Stop {
        send(text(false).location(Position.of(-33.8568, 151.2153)));
        send(to(false).location(Position.of(40.6892, -74.0445)));
        return "both arrived";
    }

    private String binary() throws Stop {
        byte[] all = new byte[256];
        IntStream.range(0, all.length).forEach(value -> all[value] = (byte) value);
        send(to(false).binary(all));
        send(to(false).binary("\r\n--\r\n\r\n\0 \t\r\n".getBytes(US_ASCII)));
        return "both arrived";
    }

    private String large(boolean group) throws Stop {
        String observed = delivered(to(group).binary(noise(LARGE)));
        if (first.sip(true).stream().noneMatch(message -> message.startLine().startsWith("INVITE "))) {
            throw Stop.skip("with this payload limit, " + LARGE + " octets went by SIP MESSAGE");
        }
        return observed;
    }

    static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        ThreadLocalRandom.current().nextBytes(bytes);
        return bytes;
    }

    private String session(boolean group) throws Stop {
        String target = to(group).text("x").build().target().toString();
        try (SdsSession ours =
                first.client.openSession(group ? SessionRequest.toGroup(target) : SessionRequest.to(target))) {
            ours.opened().thenAccept(second::add);
            Object next = second.await(
                            Object.class,
                            event -> event instanceof SessionInvitation
                                    || (event instanceof SendResult result && !result.isAccepted()))
                    .orElseThrow(() -> Stop.fail(
                            "the other user was never invited", "Check that the server offers SDS sessions."));
            if (next instanceof SendResult result) {
                throw Exchange.refused("the INVITE", result);
            }
            try (SdsSession theirs = ((SessionInvitation) next).accept()) {
                for (SdsSession each : List.of(ours, theirs)) {
                    SendResult opened = first.get(each.opened(), "answer to the INVITE");
                    Stop.unless(
                            opened.isAccepted(),
                            "the session was " + opened,
                            "Check that both users can reach the MSRP address in the server's SDP.");
                }
                Exchange.of(
                                first,
                                second,
                                ours.send(ours.message()
                                        .text("This is a test")
                                        .request(DispositionRequest.DELIVERY)
                                        .build()))
                        .notified(DispositionType.DELIVERED);
                Stop.unless(
                        ours.carried(Exchange.of(
                                        second,
                                        first,
                                        theirs.send(theirs.message()
                                                .text("This is the reply to a test")
                                                .build()))
                                .arrived()),
                        "the reply came outside the session",
                        "The server must relay it by MSRP.");
                if (!group) {
                    leave(ours, theirs);
                }
            }
        }
        return "it carried both, and ended";
    }

    /** A group's session may go on for its other members. */
    private void leave(SdsSession ours, SdsSession theirs) throws Stop {
        ours.close();
        first.get(theirs.ended(), "BYE for the other user");
    }

    private String file(boolean group, UnaryOperator<FileData> way) throws Stop {
        try {
            Path file = Files.write(
                    Files.createTempFile(Files.createDirectories(pair.folder), "test-", ".bin"), noise(100_000));
            SentFile sent = first.client.send(way.apply(
                    to(group).request(DispositionRequest.DELIVERY).file(file).withDescription("This is a test")));
            SendResult result = first.get(sent.result(), "answer");
            if (!result.isAccepted()) {
                throw Exchange.refused("the file", result);
            }
            FileOffer offer = second.await(
                            FileOffer.class,
                            each -> each.message()
                                    .conversationId()
                                    .equals(sent.message().conversationId()))
                    .orElseThrow(() -> Stop.fail(
                            "the server accepted the file, and never offered it",
                            "Check that the server offers file distribution to the recipient."));
            Exchange.compare(sent.message(), offer.message());
            Download download = second.get(offer.accept(), "end to the download");
            Stop.unless(
                    download.file().isPresent()
                            && Files.mismatch(file, download.file().get()) < 0,
                    "the file was " + (download.file().isPresent() ? "changed" : download),
                    "Check the content server: its address, its certificate, the token, and what it stores.");
            Exchange.expect(first, second, sent.message(), DispositionType.FILE_COMPLETED);
            return "it arrived, and FILE_COMPLETED came back";
        } catch (IOException e) {
            throw Stop.skip("cannot use a temporary file: " + e.getMessage());
        }
    }
}
