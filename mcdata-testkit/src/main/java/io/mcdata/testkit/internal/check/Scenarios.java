package io.mcdata.testkit.internal.check;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.codec.DispositionRequest;
import io.mcdata.codec.DispositionType;
import io.mcdata.codec.Position;
import io.mcdata.core.FileData;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.ShortData;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SdsSession;
import io.mcdata.sip.SessionInvitation;
import io.mcdata.sip.SessionRequest;
import io.mcdata.testkit.Scenario;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Plays each scenario. A method returns what it observed, or throws {@link ScenarioEnded}. */
public final class Scenarios {
    /** A payload size, in octets, that is well over the usual limit of the signalling plane. */
    static final int LARGE = 8_000;

    private final TestUsers users;
    private final TestUser first;
    private final TestUser second;

    private Scenarios(TestUsers users) {
        this.users = users;
        first = users.first;
        second = users.second;
    }

    public static String play(Scenario scenario, TestUsers users) throws ScenarioEnded {
        if (scenario.kind() != Scenario.Kind.OPERATOR) {
            users.signOn(scenario);
        }
        return new Scenarios(users).play(scenario, new SigningOn(users), new Refusals(users));
    }

    private String play(Scenario scenario, SigningOn signingOn, Refusals refusals) throws ScenarioEnded {
        FileScenarios files = new FileScenarios(users);
        OperatorScenarios operator = new OperatorScenarios(users);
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
            case APPLICATION_ID -> delivered(text(false).application(TestUser.NUMBER));
            case EXTENDED_APPLICATION_ID -> delivered(text(false).application(TestUser.NAME));
            case LOCATION -> location();
            case BINARY -> binary();
            case PROTECTION ->
                "it arrived " + send(text(false).secure()).arrived().protection();
            case MEDIA_PLANE, GROUP_MEDIA_PLANE -> large(scenario == Scenario.GROUP_MEDIA_PLANE);
            case SESSION, GROUP_SESSION -> session(scenario == Scenario.GROUP_SESSION);
            case FILE_HTTP -> files.transfer(to(false), UnaryOperator.identity());
            case GROUP_FILE_HTTP -> files.transfer(to(true), FileData::withMandatoryDownload);
            case FILE_MSRP -> files.transfer(to(false), FileData::withMsrp);
            case REFUSE_PASSWORD -> signingOn.wrongPassword();
            case REFUSE_TOKEN -> signingOn.wrongToken();
            case REFUSE_UNKNOWN_USER -> refusals.unknownUser();
            case REFUSE_UNKNOWN_GROUP -> refusals.unknownGroup();
            case REFUSE_UNAFFILIATED -> refusals.unaffiliated();
            case REFUSE_STRAY_NOTIFICATION -> refusals.strayNotification();
            case REFUSE_TOO_LARGE -> refusals.tooLarge();
            case LOCATE -> new OptionalScenarios(users).locate();
            case AD_HOC -> new OptionalScenarios(users).adHoc();
            case PROTECTED_FILE -> files.protectedFile(to(false));
            case WITHDRAW_FILE -> files.withdraw(to(false));
            case ALERT -> new AlertScenarios(users).raise();
            case ALERT_CANCEL -> new AlertScenarios(users).cancelOwn();
            case ALERT_CANCEL_OTHER -> new AlertScenarios(users).cancelOther();
            case ALERT_REPEAT -> new AlertScenarios(users).repeat();
            case EMERGENCY_SESSION -> new OptionalScenarios(users).emergencySession();
            case UE_INITIAL_CONFIGURATION, LOGIN, TOKEN_REFRESH ->
                throw new IllegalArgumentException(scenario + " comes before the users have clients");
            case SERVICE_CONFIGURATION -> operator.serviceConfiguration();
            case USER_PROFILE -> operator.userProfile();
            case UE_CONFIGURATION -> operator.ueConfiguration();
            case GROUP_DOCUMENT -> operator.groupDocument();
            case KMS -> operator.kms();
            case XML_PROTECTION -> operator.xmlProtection();
            case XCAP_DIFF -> operator.xcapDiff();
            case GROUP_KEY -> operator.groupKey();
        };
    }

    /**
     * Addresses the second user or the group. A group is tried unless the affiliation is refused, because a server that
     * reports no affiliation may still serve the group.
     */
    private ShortData.Builder to(boolean group) throws ScenarioEnded {
        if (group && users.affiliate().contains(Membership.REFUSED)) {
            throw ScenarioEnded.skip("the server refuses the affiliation");
        }
        return group ? ShortData.toGroup(users.group()) : ShortData.to(second.client.id());
    }

    private ShortData.Builder text(boolean group) throws ScenarioEnded {
        return to(group).text("This is a test: Gr\u00FC\u00DFe, \u73FE\u5834");
    }

    private CheckedExchange send(ShortData.Builder data) throws ScenarioEnded {
        return CheckedExchange.of(first, second, data);
    }

    private String oneToOne() throws ScenarioEnded {
        CheckedExchange.of(second, first, send(text(false)).arrived().reply().text("This is the reply to a test"));
        return "both arrived";
    }

    /** Checks a group message and its reply. An echo of the first message would reach its sender before the reply. */
    private String group() throws ScenarioEnded {
        UUID id = send(text(true)).arrived().messageId();
        CheckedExchange.of(second, first, ShortData.toGroup(users.group()).text("This is the reply to a test"));
        ScenarioEnded.unless(
                first.seen(Message.class).stream()
                        .noneMatch(message -> message.messageId().equals(id)),
                "the sender got its own message back",
                "The server must leave the sender out.");
        return "each member's arrived";
    }

    private String delivered(ShortData.Builder data) throws ScenarioEnded {
        send(data.request(DispositionRequest.DELIVERY)).notified(DispositionType.DELIVERED);
        return "it arrived, and DELIVERED came back";
    }

    private String read() throws ScenarioEnded {
        CheckedExchange exchange = send(text(false).request(DispositionRequest.READ));
        second.client.markRead(exchange.arrived());
        exchange.notified(DispositionType.READ);
        return "it arrived, and READ came back";
    }

    private String both() throws ScenarioEnded {
        CheckedExchange slow =
                send(text(false).request(DispositionRequest.DELIVERY_AND_READ)).notified(DispositionType.DELIVERED);
        second.client.markRead(slow.arrived());
        slow.notified(DispositionType.READ);
        second.readAtOnce();
        CheckedExchange quick = send(text(false).request(DispositionRequest.DELIVERY_AND_READ));
        // On a busy machine TDU1 can expire even before an immediate read, and two notifications are then correct.
        boolean combined = second.await(() -> quick.ownNotifications().stream()
                        .filter(DispositionType::isRead)
                        .findFirst())
                .equals(Optional.of(DispositionType.DELIVERED_AND_READ));
        quick.notified(combined ? DispositionType.DELIVERED_AND_READ : DispositionType.READ);
        return "each came back";
    }

    private String location() throws ScenarioEnded {
        send(text(false).location(Position.of(-33.8568, 151.2153)));
        send(to(false).location(Position.of(40.6892, -74.0445)));
        return "both arrived";
    }

    private String binary() throws ScenarioEnded {
        byte[] all = new byte[256];
        IntStream.range(0, all.length).forEach(value -> all[value] = (byte) value);
        send(to(false).binary(all));
        send(to(false).binary("\r\n--\r\n\r\n\0 \t\r\n".getBytes(US_ASCII)));
        return "both arrived";
    }

    private String large(boolean group) throws ScenarioEnded {
        String observed = delivered(to(group).binary(noise(LARGE)));
        if (first.sip(true).stream().noneMatch(message -> message.startLine().startsWith("INVITE "))) {
            throw ScenarioEnded.skip("with this payload limit, " + LARGE + " octets went by SIP MESSAGE");
        }
        return observed;
    }

    static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        ThreadLocalRandom.current().nextBytes(bytes);
        return bytes;
    }

    private String session(boolean group) throws ScenarioEnded {
        String target = to(group).text("x").build().target().toString();
        try (SdsSession callerSession =
                first.client.openSession(group ? SessionRequest.toGroup(target) : SessionRequest.to(target))) {
            try (SdsSession calleeSession = invitation(callerSession, second).accept()) {
                for (SdsSession each : List.of(callerSession, calleeSession)) {
                    SendResult opened = first.get(each.opened(), "answer to the INVITE");
                    ScenarioEnded.unless(
                            opened.isAccepted(),
                            "the session was " + opened,
                            "Check that both users can reach the MSRP address in the server's SDP.");
                }
                CheckedExchange.of(
                                first,
                                second,
                                callerSession.send(callerSession
                                        .message()
                                        .text("This is a test")
                                        .request(DispositionRequest.DELIVERY)
                                        .build()))
                        .notified(DispositionType.DELIVERED);
                ScenarioEnded.unless(
                        callerSession.carried(CheckedExchange.of(
                                        second,
                                        first,
                                        calleeSession.send(calleeSession
                                                .message()
                                                .text("This is the reply to a test")
                                                .build()))
                                .arrived()),
                        "the reply came outside the session",
                        "The server must relay it by MSRP.");
                if (!group) {
                    leave(callerSession, calleeSession);
                }
            }
        }
        return "it carried both, and ended";
    }

    /** Waits until the callee is invited to the session, or the server refuses the caller. */
    static SessionInvitation invitation(SdsSession callerSession, TestUser callee) throws ScenarioEnded {
        callerSession.opened().thenAccept(callee::add);
        Object next = callee.await(
                        Object.class,
                        event -> event instanceof SessionInvitation
                                || (event instanceof SendResult result && !result.isAccepted()))
                .orElseThrow(() -> ScenarioEnded.fail(
                        "the other user was never invited", "Check that the server offers SDS sessions."));
        if (next instanceof SendResult result) {
            throw CheckedExchange.refused("the INVITE", result);
        }
        return (SessionInvitation) next;
    }

    /** Checks that leaving ends the session for the other user. Not for a group's session, which may go on. */
    private void leave(SdsSession callerSession, SdsSession calleeSession) throws ScenarioEnded {
        callerSession.close();
        first.get(calleeSession.ended(), "BYE for the other user");
    }
}
