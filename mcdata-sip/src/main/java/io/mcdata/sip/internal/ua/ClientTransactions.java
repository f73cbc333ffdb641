package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.sip.internal.jain.JainDialog;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.jain.JainMessages;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.jain.JainTransactions;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.ResponseEvent;
import javax.sip.SipException;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/**
 * Sends each request in a client transaction, under a deadline, and reports one outcome. Loop only, except for the
 * steps that the provider runs.
 */
final class ClientTransactions {
    /** How long a person has to answer an INVITE. */
    private static final Duration MAX_RINGING = Duration.ofMinutes(3);

    final JainProvider provider;
    final JainDialogs dialogs;
    final UserAgent.Handler handler;

    private final Scheduler loop;
    private final Set<Pending> waiting = new LinkedHashSet<>();
    private final Map<ClientTransaction, Pending> byTransaction = new ConcurrentHashMap<>();

    /** The INVITEs that have their outcome, and to which responses can still come. */
    private final Set<Pending> lingering = new HashSet<>();

    /** The INVITEs that start a dialog, by Call-ID and CSeq, for a 2xx that comes without a transaction. */
    private final Map<String, Pending> forkable = new HashMap<>();

    ClientTransactions(Scheduler loop, JainProvider provider, JainDialogs dialogs, UserAgent.Handler handler) {
        this.loop = loop;
        this.provider = provider;
        this.dialogs = dialogs;
        this.handler = handler;
    }

    void send(SipRequest request, Flow flow, Duration timeout, Consumer<Outcome> then) {
        Pending pending = new Pending(request, flow, timeout, then);
        provider.run(flow, pending::start, pending::failed);
    }

    void received(ResponseEvent event) {
        Frame frame = JainMessages.read(event.getResponse());
        if (frame.fault() == null && frame.message() instanceof SipResponse response) {
            ClientTransaction transaction = event.getClientTransaction();
            Pending pending = transaction == null ? null : byTransaction.get(transaction);
            if (pending == null
                    && response.isSuccess()
                    && response.header("CSeq").orElse("").endsWith("INVITE")) {
                pending = forkable.get(forkKey(response));
            }
            if (pending != null) {
                pending.received(response, event.getDialog());
            } else if (response.header("CSeq").orElse("").matches(".*(INVITE|SUBSCRIBE)")) {
                dialogs.discard(event.getDialog());
            }
        } else {
            handler.problem(Problem.Kind.MALFORMED, "a response is over our limits or does not parse");
        }
    }

    private static String forkKey(SipMessage message) {
        return message.header("Call-ID").orElse("") + " " + message.sequence();
    }

    void timedOut(ClientTransaction transaction) {
        Pending pending = byTransaction.get(transaction);
        if (pending != null) {
            pending.timedOut();
        }
    }

    void giveUp(Predicate<Pending> which, String cause) {
        waiting.stream().filter(which).toList().forEach(pending -> pending.giveUp(new Outcome.Unanswered(cause)));
    }

    int lingering() {
        return lingering.size();
    }

    void close() {
        List.copyOf(lingering).forEach(Pending::release);
    }

    /** One request, from the moment that it is given to the provider. */
    final class Pending {
        final SipRequest request;
        final Flow flow;

        /** The dialog that the request was made in. */
        final @Nullable JainDialog dialog;

        /** Is set on the provider's thread. */
        volatile @Nullable ClientTransaction transaction;

        private final Consumer<Outcome> then;
        private final @Nullable Invitation invitation;

        /** The dialogs that the stack has made for this request. Each that no procedure opens must be deleted. */
        private final Set<Dialog> made;

        private Scheduler.Timer deadline;
        private volatile boolean finished;

        Pending(SipRequest request, Flow flow, Duration timeout, Consumer<Outcome> then) {
            this.request = request;
            this.flow = flow;
            this.then = then;
            dialog = request.dialog().orElse(null) instanceof JainDialog known ? known : null;
            made = makesDialogs() ? ConcurrentHashMap.newKeySet() : Set.of();
            deadline = loop.schedule(timeout, this::timedOut);
            invitation = request.method().equals("INVITE") ? new Invitation(ClientTransactions.this, this) : null;
            if (invitation != null && request.startsDialog()) {
                forkable.put(forkKey(request), this);
            }
            waiting.add(this);
        }

        /** The stack makes a dialog for a response to a refresh too, if the refreshed dialog has ended meanwhile. */
        private boolean makesDialogs() {
            return request.method().equals("INVITE") || request.method().equals("SUBSCRIBE");
        }

        boolean isInviteOf(String callId) {
            return invitation != null && request.header("Call-ID").orElse("").equals(callId);
        }

        /** Runs on the provider's thread. A request that was given up while it waited there is not sent. */
        private void start() throws SipException {
            if (finished) {
                return;
            }
            Request message = JainMessages.request(request, flow);
            provider.prepare(message, flow);
            ClientTransaction started = provider.sipProvider().getNewClientTransaction(message);
            transaction = started;
            byTransaction.put(started, this);
            provider.created(started);
            if (finished) {
                byTransaction.remove(started);
                JainTransactions.terminate(started);
            } else if (dialog != null) {
                dialog.dialog().sendRequest(started);
            } else {
                if (request.startsDialog()) {
                    made.add(dialogs.create(started));
                }
                started.sendRequest();
            }
        }

        private void failed(Exception failure) {
            Throwable cause = failure.getCause() instanceof IOException inner ? inner : failure;
            finish(new Outcome.Unsent(
                    cause instanceof Flow.Congested ? SendResult.Obstacle.QUEUE_FULL : SendResult.Obstacle.OFFLINE,
                    String.valueOf(cause.getMessage())));
        }

        private void received(SipResponse response, @Nullable Dialog answering) {
            if (answering != null && makesDialogs()) {
                if (made.size() > JainDialogs.MAX_FORKS
                        && !made.contains(answering)
                        && (finished || !response.isSuccess())) {
                    dialogs.discard(answering);
                    return;
                }
                made.add(answering);
            }
            if (invitation != null) {
                invitation.received(response, answering);
            } else if (response.status() >= 200) {
                answered(response, answering);
            }
            if (response.status() >= 200 && makesDialogs()) {
                dialogs.discard(answering);
            }
        }

        /** Any provisional response shows that the INVITE has arrived (RFC 3261 17.1.1.2). */
        void proceeding() {
            if (!finished) {
                deadline.cancel();
                deadline = loop.schedule(MAX_RINGING, this::timedOut);
            }
        }

        /** The dialog of a 2xx stays only if the procedure takes it from the response at once. */
        void answered(SipResponse response, @Nullable Dialog answering) {
            if (answering == null || !response.isSuccess() || !request.startsDialog()) {
                finish(new Outcome.Answered(response));
                return;
            }
            if (invitation == null) {
                JainTransactions.acceptAnySequence(answering);
            }
            finish(new Outcome.Answered(response.in(() -> dialogs.open(answering))));
        }

        private void timedOut() {
            giveUp(new Outcome.Unanswered("no answer from " + HeaderSyntax.hostPort(flow.remote()) + " in time", true));
        }

        private void giveUp(Outcome outcome) {
            if (!finished && invitation != null) {
                invitation.abandon();
            }
            finish(outcome);
        }

        private void finish(Outcome outcome) {
            if (finished) {
                return;
            }
            finished = true;
            waiting.remove(this);
            deadline.cancel();
            if (dialog != null && endsDialog(outcome)) {
                dialog.end();
            }
            try {
                then.accept(outcome);
            } finally {
                if (invitation == null || outcome instanceof Outcome.Unsent) {
                    release();
                } else {
                    lingering.add(this);
                    deadline = loop.schedule(JainDialogs.LINGER, this::release);
                }
            }
        }

        /** RFC 3261 15.1.1, and RFC 6665 4.2.2 for a notifier. A challenged request will be sent again. */
        private boolean endsDialog(Outcome outcome) {
            int status = outcome instanceof Outcome.Answered answered
                    ? answered.response().status()
                    : 0;
            boolean lastNotify = request.method().equals("NOTIFY")
                    && (!outcome.isSuccess()
                            || request.header("Subscription-State").orElse("").startsWith("terminated"));
            return (request.method().equals("BYE") || lastNotify) && status != 401 && status != 407;
        }

        /** Leaves nothing of the request in the stack, or here. */
        private void release() {
            deadline.cancel();
            if (invitation != null) {
                lingering.remove(this);
                forkable.remove(forkKey(request), this);
            }
            ClientTransaction started = transaction;
            if (started != null) {
                byTransaction.remove(started);
                JainTransactions.terminate(started);
            }
            made.forEach(dialogs::discard);
        }
    }
}
