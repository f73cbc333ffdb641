package io.mcdata.sip.internal.ua;

import io.mcdata.core.Problem;
import io.mcdata.sip.internal.jain.JainDialog;
import io.mcdata.sip.internal.jain.JainDialogs;
import io.mcdata.sip.internal.jain.JainMessages;
import io.mcdata.sip.internal.jain.JainProvider;
import io.mcdata.sip.internal.jain.JainTransactions;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The decisions about an INVITE of ours that the stack leaves to its user: when to send CANCEL, to acknowledge a 2xx,
 * and to end a dialog that nobody wants (RFC 3261 9.1 and 13.2.2.4). Loop only.
 */
final class Invitation {
    private static final Logger LOG = LoggerFactory.getLogger(Invitation.class);

    private final ClientTransactions clients;
    private final ClientTransactions.Pending invite;

    /** The To tags of the devices that have accepted. */
    private final Set<String> accepted = new HashSet<>();

    private boolean proceeding;
    private boolean abandoned;
    private boolean answered;

    Invitation(ClientTransactions clients, ClientTransactions.Pending invite) {
        this.clients = clients;
        this.invite = invite;
    }

    void received(SipResponse response, @Nullable Dialog dialog) {
        if (response.status() < 200) {
            if (!proceeding) {
                proceeding = true;
                invite.proceeding();
                cancelIfDue();
            }
            return;
        }
        boolean wanted = !answered && !abandoned;
        answered = true;
        if (response.isSuccess() && dialog != null) {
            acknowledge(response, dialog, wanted);
        }
        if (wanted) {
            invite.answered(response, dialog);
        }
    }

    /** A new dialog that nobody wants, because it came late or from a second device, is ended at once. */
    private void acknowledge(SipResponse success, Dialog dialog, boolean wanted) {
        boolean fresh = accepted.add(success.tag("To").orElse(""));
        JainDialog answering = clients.dialogs.view(dialog);
        if (!answering.hasTarget()) {
            if (fresh && success.header("Contact").isPresent()) {
                clients.handler.problem(
                        Problem.Kind.MALFORMED,
                        "a 2xx to our INVITE has no URI in its Contact, and cannot be acknowledged");
            }
            return;
        }
        List<Header> credentials = invite.request.headers().stream()
                .filter(header -> header.is("Authorization") || header.is("Proxy-Authorization"))
                .toList();
        answering
                .newAck(success.sequence())
                .ifPresent(ack -> run("An ACK", () -> {
                    Request message = JainMessages.request(ack.with(credentials), invite.flow);
                    clients.provider.prepare(message, invite.flow);
                    dialog.sendAck(message);
                }));
        if (fresh && !wanted && invite.request.startsDialog()) {
            answering.newRequest("BYE").ifPresent(bye -> {
                JainDialog ending = clients.dialogs.open(dialog);
                clients.send(
                        bye.withOnTop(ending.identifiers("BYE")).in(() -> ending),
                        invite.flow,
                        JainDialogs.LINGER,
                        outcome -> ending.end());
            });
        }
    }

    void abandon() {
        abandoned = true;
        ClientTransaction transaction = invite.transaction;
        if (transaction != null) {
            JainTransactions.silence(transaction);
        }
        cancelIfDue();
    }

    /** A CANCEL may go only after a provisional response. The stack repeats it, and its answer changes nothing. */
    private void cancelIfDue() {
        ClientTransaction transaction = invite.transaction;
        if (abandoned && proceeding && !answered && transaction != null) {
            run("A CANCEL", () -> {
                ClientTransaction cancel =
                        clients.provider.sipProvider().getNewClientTransaction(transaction.createCancel());
                clients.provider.created(cancel);
                cancel.sendRequest();
            });
        }
    }

    private void run(String what, JainProvider.Step step) {
        clients.provider.run(
                invite.flow, step, failure -> LOG.warn("{} could not be sent: {}", what, failure.getMessage()));
    }
}
