package io.mcdata.testkit.internal.check;

import io.mcdata.codec.DataPayload;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.Disposition;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Problem;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.StoreException;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.MultipartCodec;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One message from one test user to the other, with the checks on its delivery and its notifications. */
record CheckedExchange(TestUser from, TestUser to, SentMessage sent, Message arrived) {
    private static final String COMPARE_BYTES_ADVICE =
            "Compare the bytes on both sides of the server and of each proxy; decode explains a capture.";

    static CheckedExchange of(TestUser from, TestUser to, ShortData.Builder data) throws ScenarioEnded {
        return of(from, to, from.client.send(data.build()));
    }

    /** Checks that the server accepts the message, and that the message arrives as it was sent. */
    static CheckedExchange of(TestUser from, TestUser to, SentMessage sent) throws ScenarioEnded {
        SendResult result = from.get(sent.result(), "answer");
        Message original = sent.message();
        Predicate<Message> same = received -> received.messageId().equals(original.messageId())
                || (received.conversationId().equals(original.conversationId())
                        && received.payloads().equals(original.payloads()));
        // A recipient answers before it reports a problem, so the problem may come after the sender sees the refusal.
        boolean reached = to.sip(false).stream()
                .anyMatch(message -> message instanceof SipRequest request
                        && request.method().equals("MESSAGE"));
        Optional<?> end = !result.isAccepted() && !reached
                ? rejection(to)
                : to.await(() -> to.seen(Message.class).stream()
                        .filter(same)
                        .findFirst()
                        .map(Object.class::cast)
                        .or(() -> rejection(to)));
        if (end.orElse(null) instanceof Message arrived) {
            compare(original, arrived);
            if (!result.isAccepted()) {
                throw ScenarioEnded.fail(
                        "it arrived, but for its sender it was " + result,
                        "The server must answer the sender with 202.");
            }
            return new CheckedExchange(from, to, sent, arrived);
        }
        if (end.isPresent()) {
            throw ScenarioEnded.fail(
                    damage(original, to).orElse("the recipient could not take it") + " ("
                            + ((Problem) end.get()).detail() + ")",
                    COMPARE_BYTES_ADVICE);
        }
        throw result.isAccepted()
                ? ScenarioEnded.fail(
                        "the server accepted it, and it never arrived",
                        "Check that the server knows the recipient's MCData ID, and can reach its Contact.")
                : refused("it", result);
    }

    static ScenarioEnded refused(String what, SendResult result) {
        return ScenarioEnded.fail(
                what + " was " + result,
                "Check the PSI, and that the server offers this service and lets the user have it.");
    }

    private static Optional<Problem> rejection(TestUser user) {
        return user.seen(Problem.class).stream()
                .filter(problem -> EnumSet.of(
                                Problem.Kind.MALFORMED,
                                Problem.Kind.SECURITY,
                                Problem.Kind.UNSUPPORTED,
                                Problem.Kind.DISCARDED)
                        .contains(problem.kind()))
                .findFirst();
    }

    static void compare(Message original, Message received) throws ScenarioEnded {
        Map<String, Function<Message, Object>> fields = new LinkedHashMap<>();
        fields.put("Message ID", Message::messageId);
        fields.put("Conversation ID", Message::conversationId);
        fields.put("InReplyTo message ID", Message::inReplyTo);
        fields.put("Date and time", Message::sentAt);
        fields.put("application ID", Message::application);
        fields.put("disposition request", Message::dispositionRequest);
        fields.put("number of payloads", message -> message.payloads().size());
        for (Map.Entry<String, Function<Message, Object>> field : fields.entrySet()) {
            same(
                    field.getKey(),
                    field.getValue().apply(original),
                    field.getValue().apply(received),
                    "The server must pass the binary parts on as they are.");
        }
        ScenarioEnded.unless(
                original.file().isPresent() || original.payloads().equals(received.payloads()),
                "a payload's content changed",
                COMPARE_BYTES_ADVICE);
        same(
                "sender",
                original.from(),
                received.from(),
                "The server must name the sender in mcdata-calling-user-id. "
                        + "The dialect switch sender-in-messages works around it.");
        // The server need not tell the sender which ad hoc group it has made.
        if (!original.isAdHoc() || original.group().isPresent()) {
            same(
                    "group",
                    original.group(),
                    received.group(),
                    "The server must name the group in mcdata-calling-group-id.");
        }
    }

    private static void same(String what, Object original, Object received, String advice) throws ScenarioEnded {
        Function<Object, Object> words = value -> value instanceof Optional<?> optional
                ? optional.map(Object.class::cast).orElse("none")
                : value;
        ScenarioEnded.unless(
                original.equals(received),
                "the " + what + " was sent as " + words.apply(original) + ", and arrived as " + words.apply(received),
                advice);
    }

    /** Describes how the parts were damaged on the way, judging by the last MESSAGE that the recipient got. */
    private static Optional<String> damage(Message original, TestUser to) {
        Optional<Body> body = to.sip(false).stream()
                .filter(message -> message instanceof SipRequest request
                        && request.method().equals("MESSAGE"))
                .reduce((first, last) -> last)
                .flatMap(SipMessage::body);
        try {
            for (Body part : body.isPresent() ? MultipartCodec.create().unpack(body.get()) : List.<Body>of()) {
                byte[] sent = part.mediaType().equals(Body.SIGNALLING)
                        ? original.signalling().encode()
                        : part.mediaType().equals(Body.PAYLOAD)
                                ? DataPayload.of(original.payloads()).encode()
                                : new byte[0];
                int length = part.content().length();
                if (length < sent.length && Arrays.mismatch(part.content().toByteArray(), sent) == length) {
                    boolean lineEnd =
                            IntStream.range(length, sent.length).allMatch(at -> sent[at] == '\r' || sent[at] == '\n');
                    return Optional.of("the " + part.mediaType().replaceFirst(".*\\.", "") + " part "
                            + (sent[length] == 0
                                    ? "is cut at a NUL"
                                    : lineEnd ? "has lost its trailing CR LF" : "is cut short")
                            + ", after " + length + " of " + sent.length + " octets");
                }
            }
        } catch (MalformedBodyException e) {
            return body.filter(whole -> !whole.content().toUtf8().contains("\0"))
                    .map(whole -> "the body is broken and holds no NUL, so it may be cut at one");
        }
        return Optional.of("the protected payload does not open, so it was changed on the way")
                .filter(any -> original.protection().isEndToEnd());
    }

    /** Returns the notifications that the recipient has made so far. */
    List<DispositionType> ownNotifications() {
        try {
            return to
                    .client
                    .history(HistoryQuery.builder()
                            .conversation(arrived.conversationId())
                            .build())
                    .stream()
                    .flatMap(stored -> stored.dispositions().stream())
                    .map(Disposition::type)
                    .toList();
        } catch (StoreException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Checks that this notification comes back from the recipient, with the message's application ID. */
    CheckedExchange notified(DispositionType type) throws ScenarioEnded {
        expect(from, to, sent.message(), type);
        return this;
    }

    static void expect(TestUser from, TestUser to, Message about, DispositionType type) throws ScenarioEnded {
        Predicate<Disposition> original = each -> each.messageId().equals(about.messageId());
        Disposition came = from.await(
                        Disposition.class,
                        original.and(each -> each.type() == type && each.from().equals(Optional.of(to.client.id()))))
                .orElse(null);
        if (came == null) {
            List<String> others = Stream.concat(
                            from.seen(Disposition.class).stream()
                                    .filter(original)
                                    .map(each -> each.type() + " from "
                                            + each.from()
                                                    .map(McDataId::toString)
                                                    .orElse("an unnamed user")),
                            to.seen(Problem.class).stream()
                                    .filter(problem -> problem.kind() == Problem.Kind.NOTIFICATION_FAILED)
                                    .map(Problem::detail))
                    .toList();
            throw ScenarioEnded.fail(
                    type + " never came back"
                            + (others.isEmpty()
                                    ? ", although the server took it from the recipient"
                                    : "; instead: " + String.join(", ", others)),
                    "The server must pass each notification to the sender as it is, and name who notifies.");
        }
        same(
                "application ID in the notification",
                about.application(),
                came.notification().application(),
                "The server must pass the binary parts on as they are.");
    }
}
