package io.mcdata.cli.internal.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.capture.Place;
import io.mcdata.cli.internal.capture.Traffic;
import io.mcdata.cli.internal.findings.AnswerRules;
import io.mcdata.cli.internal.findings.Rule;
import io.mcdata.codec.SignallingPayload;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.Secrets;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;

/** Explains messages in turn, relates each message to the earlier messages, and sums up at the end. */
public final class TrafficAnalyser implements Traffic {
    private static final int MAX_REQUESTS = 20_000;

    /** What a response needs to know of its request. */
    private record Asked(List<ConversationSummary.Ids> about, boolean owesAccepted, boolean authorises) {}

    public final MessageExplainer explainer;
    final ConversationSummary conversations;

    private final Consumer<ExplainedMessage> out;
    private final Consumer<String> warnings;
    private final MsrpExplainer msrp;
    private final ProcedureSummary procedures;
    private final AnswerRules answers = new AnswerRules();
    private final Map<UUID, Asked> asked = new BoundedMap<>(MAX_REQUESTS);
    private final Map<Rule, Long> counts = new EnumMap<>(Rule.class);
    private long messages;
    private long cut;

    public TrafficAnalyser(
            MessageExplainer explainer,
            Consumer<ExplainedMessage> out,
            Consumer<ConversationSummary.Summary> summaries,
            Consumer<String> warnings) {
        this.explainer = explainer;
        this.out = out;
        this.warnings = warnings;
        conversations = new ConversationSummary(summaries);
        procedures = new ProcedureSummary(summaries);
        msrp = new MsrpExplainer(explainer);
    }

    @Override
    public void message(Place place, Protocol protocol, byte[] bytes, boolean whole) {
        ExplainedMessage decoded = switch (protocol) {
            case SIP ->
                explainer.sip(
                        requireNonNull(Framer.whole(Secrets.mask(bytes), 0, bytes.length)),
                        Framer.whole(bytes, 0, bytes.length));
            case MSRP -> msrp.frame(place, bytes, whole);
            case OFF_NETWORK -> explainer.datagram(bytes, place.ttl());
        };
        if (!whole) {
            cut++;
            decoded.excuse("the capture lacks part of this message");
        }
        add(decoded.at(place));
    }

    public void add(ExplainedMessage decoded) {
        messages++;
        if (decoded.sip != null) {
            relate(decoded, decoded.sip);
        }
        conversations.add(decoded);
        decoded.finish().forEach(finding -> counts.merge(finding.rule(), 1L, Long::sum));
        out.accept(decoded);
    }

    private void relate(ExplainedMessage decoded, SipMessage message) {
        UUID key = UUID.nameUUIDFromBytes((message.header("Call-ID") + " " + message.header("CSeq")).getBytes(UTF_8));
        msrp.learn(decoded, message);
        answers.check(message, decoded.place.isEmpty(), decoded.findings);
        if (message instanceof SipResponse response && isRefusal(response)) {
            procedures.refused(key, refusal(response));
        }
        if (message instanceof SipRequest request) {
            decoded.procedure.ifPresent(procedure -> procedures.add(key, procedure, decoded.place));
            boolean data = decoded.found.stream().anyMatch(SignallingPayload.class::isInstance)
                    && request.method().equals("MESSAGE");
            boolean authorises = request.header("Event").orElse("").startsWith("poc-settings");
            if (data || authorises) {
                asked.put(
                        key,
                        new Asked(
                                decoded.found.stream()
                                        .filter(SignallingPayload.class::isInstance)
                                        .map(each -> ConversationSummary.Ids.of((SignallingPayload) each))
                                        .toList(),
                                data
                                        && decoded.forServer
                                        && request.header("Accept-Contact").isPresent(),
                                authorises));
            }
        } else if (message instanceof SipResponse response && asked.containsKey(key)) {
            Asked request = asked.get(key);
            decoded.findings.addIf(
                    request.owesAccepted && response.status() == 200,
                    Rule.OK_FOR_ACCEPTED,
                    "the status line",
                    "a server must answer with 202, since the message is not yet delivered");
            decoded.findings.addIf(
                    request.authorises && response.status() == 489,
                    Rule.POC_SETTINGS_REFUSED,
                    "the status line",
                    "the server lacks service authorisation by PUBLISH");
            if (isRefusal(response)) {
                request.about.forEach(ids -> conversations.refused(ids, refusal(response)));
            }
        }
    }

    private static boolean isRefusal(SipResponse response) {
        return response.status() >= 400 && response.status() != 401 && response.status() != 407;
    }

    private static String refusal(SipResponse response) {
        return SendResults.of(new Outcome.Answered(response)).toString();
    }

    @Override
    public void warning(String text) {
        warnings.accept(text);
    }

    public long messages() {
        return messages;
    }

    /** How often each kind of finding came. */
    public Map<Rule, Long> counts() {
        return counts;
    }

    public void end() {
        if (cut > 0) {
            warning("messages of which the capture lacks a part: " + cut);
        }
        if (msrp.unfinished() > 0) {
            warning("MSRP messages that lack a chunk: " + msrp.unfinished());
        }
        procedures.end();
        conversations.end();
    }
}
