package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.jain.JainMessages;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.jain.JainTransactions;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.Frame;
import io.mcdata.sip.internal.wire.SipDialog;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.function.Consumer;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands each received request to the handler, and sends the handler's responses in its transaction. Loop only. */
final class ServerTransactions {
    private static final Logger LOG = LoggerFactory.getLogger(ServerTransactions.class);

    private final JainProvider provider;
    private final JainDialogs dialogs;
    private final UserAgent.Handler handler;

    ServerTransactions(JainProvider provider, JainDialogs dialogs, UserAgent.Handler handler) {
        this.provider = provider;
        this.dialogs = dialogs;
        this.handler = handler;
    }

    void received(Request request, @Nullable ServerTransaction transaction, Flow flow) {
        Frame frame = JainMessages.read(request);
        if (!(frame.message() instanceof SipRequest lines)) {
            handler.problem(Problem.Kind.MALFORMED, "the start line of a request does not parse");
            return;
        }
        if (transaction == null || request.getMethod().equals("ACK")) {
            dialogs.acknowledged(lines);
            return;
        }
        Responder responder = new Responder(request, lines, transaction, flow);
        Frame.Fault fault = frame.fault();
        if (fault != null) {
            // Only a host's stack lets a request past our limits.
            responder.accept(SipResponse.of(fault.status()).withWarning("mcdata", fault.text()));
            handler.problem(Problem.Kind.MALFORMED, lines.method() + ": " + fault.text());
            return;
        }
        try {
            handler.request(
                    new Incoming(responder.startsDialog ? lines.in(responder::openDialog) : lines, flow, responder));
        } catch (RuntimeException e) {
            responder.accept(SipResponse.of(500));
            throw e;
        }
    }

    /** Sends the responses to one request, and ignores any that follow the final one. */
    private final class Responder implements Consumer<SipResponse> {
        final boolean startsDialog;

        private final Request request;
        private final SipRequest lines;
        private final ServerTransaction transaction;
        private final Flow flow;
        private @Nullable Dialog dialog;
        private boolean answered;

        Responder(Request request, SipRequest lines, ServerTransaction transaction, Flow flow) {
            this.request = request;
            this.lines = lines;
            this.transaction = transaction;
            this.flow = flow;
            startsDialog = lines.startsDialog();
            dialog = transaction.getDialog();
        }

        /** The dialog is made only when it is needed, so that a refused request costs none. */
        @Nullable
        SipDialog openDialog() {
            try {
                if (dialog == null && !answered) {
                    dialog = dialogs.create(transaction);
                }
            } catch (SipException e) {
                LOG.warn("A {} request could not start a dialog", lines.method());
            }
            return dialog == null ? null : answered ? dialogs.view(dialog) : dialogs.open(dialog);
        }

        @Override
        public void accept(SipResponse response) {
            if (answered) {
                return;
            }
            int status = response.status();
            if (startsDialog && status > 100 && status < 300) {
                openDialog();
            }
            answered = status >= 200;
            if (dialog != null && response.isSuccess() && lines.method().equals("INVITE")) {
                dialogs.expectAck(dialog, lines);
            }
            provider.run(flow, () -> send(response), failure -> {
                LOG.warn("A {} response could not be sent: {}", status, failure.getMessage());
                if (status >= 200) {
                    // The stack would keep an unanswered transaction for ever.
                    JainTransactions.terminate(transaction);
                }
            });
            if (startsDialog
                    ? status >= 300
                    : response.isSuccess() && lines.method().equals("BYE")) {
                dialogs.end(dialog);
            }
        }

        private void send(SipResponse response) throws SipException {
            try {
                transaction.sendResponse(
                        JainMessages.response(request, lines.header("To").orElse(""), response));
            } catch (InvalidArgumentException e) {
                throw new SipException("JAIN-SIP refuses the response", e);
            }
        }
    }
}
