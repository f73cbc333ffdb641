package io.mcdata.sip.internal.jain;

import io.mcdata.core.Scheduler;
import io.mcdata.sip.internal.wire.SipRequest;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.sip.Dialog;
import javax.sip.DialogState;
import javax.sip.SipException;
import javax.sip.Transaction;
import org.jspecify.annotations.Nullable;

/**
 * The dialogs that one user agent has in the stack. JAIN-SIP keeps a dialog until it is deleted, so each is either open
 * here, for a procedure that will end it, or discarded. Loop only, except for {@link #create}.
 */
public final class JainDialogs {
    /** How long repeats of a message can still come: 64 times T1. */
    public static final Duration LINGER = Duration.ofSeconds(32);

    /** How many early dialogs one request may have. */
    public static final int MAX_FORKS = 16;

    /** Past this number the oldest dialog is ended. Only the lab, whose subscribers may vanish, comes near it. */
    private static final int MAX_OPEN = 50_000;

    private record MissingAck(JainDialog dialog, Scheduler.Timer timer) {}

    private final Scheduler loop;
    private final JainProvider provider;
    private final Map<Dialog, JainDialog> open = new LinkedHashMap<>();
    private final Map<String, MissingAck> missingAcks = new HashMap<>();

    public JainDialogs(Scheduler loop, JainProvider provider) {
        this.loop = loop;
        this.provider = provider;
    }

    /** The dialog that an INVITE or a SUBSCRIBE starts. A host's provider may have made it already. */
    public Dialog create(Transaction transaction) throws SipException {
        Dialog automatic = transaction.getDialog();
        Dialog dialog = automatic == null ? provider.sipProvider().getNewDialog(transaction) : automatic;
        provider.created(dialog);
        return dialog;
    }

    /** Keeps the dialog until it is ended. */
    public JainDialog open(Dialog dialog) {
        JainDialog known = open.get(dialog);
        if (known != null) {
            return known;
        }
        if (open.size() >= MAX_OPEN) {
            end(open.keySet().iterator().next());
        }
        provider.created(dialog);
        try {
            // The library would also end the dialog when a BYE is only challenged.
            dialog.terminateOnBye(false);
        } catch (SipException e) {
            throw new IllegalStateException("JAIN-SIP refuses a setting of a dialog", e);
        }
        JainDialog opened = new JainDialog(dialog, this);
        open.put(dialog, opened);
        return opened;
    }

    /** For sending in a dialog that need not be open. */
    public JainDialog view(Dialog dialog) {
        JainDialog known = open.get(dialog);
        return known == null ? new JainDialog(dialog, this) : known;
    }

    public void end(@Nullable Dialog dialog) {
        open.remove(dialog);
        discard(dialog);
    }

    /** Deletes the dialog, unless it is open. */
    public void discard(@Nullable Dialog dialog) {
        if (dialog != null && !open.containsKey(dialog) && !DialogState.TERMINATED.equals(dialog.getState())) {
            dialog.delete();
        }
    }

    public void endAll() {
        List.copyOf(open.keySet()).forEach(this::end);
    }

    /** Starts the wait for the ACK of our 2xx, which the stack repeats meanwhile (RFC 3261 13.3.1.4). */
    public void expectAck(Dialog dialog, SipRequest invite) {
        String key = ackKey(invite);
        if (!missingAcks.containsKey(key)) {
            JainDialog waiting = view(dialog);
            waiting.expectAck();
            missingAcks.put(key, new MissingAck(waiting, loop.schedule(LINGER, () -> settle(key, false))));
        }
    }

    public void acknowledged(SipRequest ack) {
        settle(ackKey(ack), true);
    }

    private void settle(String key, boolean came) {
        MissingAck missing = missingAcks.remove(key);
        if (missing != null) {
            missing.timer.cancel();
            missing.dialog.stopExpectingAck(came);
        }
    }

    private static String ackKey(SipRequest request) {
        return request.header("Call-ID").orElse("") + " " + request.sequence() + " "
                + request.tag("From").orElse("");
    }

    public int missingAcks() {
        return missingAcks.size();
    }
}
