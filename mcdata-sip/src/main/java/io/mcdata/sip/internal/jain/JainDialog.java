package io.mcdata.sip.internal.jain;

import gov.nist.javax.sip.header.SIPHeader;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.SipDialog;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import javax.sip.Dialog;
import javax.sip.InvalidArgumentException;
import javax.sip.SipException;
import javax.sip.address.Address;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of JAIN-SIP's dialogs, on either provider, as the procedures use it. Loop only. */
public final class JainDialog implements SipDialog {
    private static final Logger LOG = LoggerFactory.getLogger(JainDialog.class);

    private final Dialog dialog;
    private final JainDialogs owner;
    private final List<Runnable> afterAck = new ArrayList<>();
    private Runnable onMissingAck = () -> {};
    private int missingAcks;

    /** The library takes a subscription's route set from the 200 alone, and has no setter. Null until a NOTIFY. */
    private @Nullable List<String> notifiedRoute;

    JainDialog(Dialog dialog, JainDialogs owner) {
        this.dialog = dialog;
        this.owner = owner;
    }

    public Dialog dialog() {
        return dialog;
    }

    @Override
    public boolean hasTarget() {
        return dialog.getRemoteTarget() != null;
    }

    @Override
    public Optional<SipRequest> newRequest(String method) {
        try {
            return hasTarget() ? Optional.of(addressed(dialog.createRequest(method))) : Optional.empty();
        } catch (SipException | ClassCastException e) {
            // A host's dialog casts its target to a SIP URI.
            LOG.debug("The dialog cannot carry a {} request", method);
            return Optional.empty();
        }
    }

    /** The whole ACK for a 2xx to the INVITE with that CSeq, except for its Via and credentials. */
    public Optional<SipRequest> newAck(long sequence) {
        try {
            return Optional.of(addressed(dialog.createAck(sequence)).withOnTop(identifiers("ACK", sequence)));
        } catch (SipException | InvalidArgumentException e) {
            LOG.debug("The dialog cannot carry an ACK");
            return Optional.empty();
        }
    }

    /** Keeps only the target and the route. The library also copies the last credentials, which a proxy refuses. */
    private SipRequest addressed(Request made) {
        List<String> route = new ArrayList<>();
        if (notifiedRoute == null || notifiedRoute.isEmpty()) {
            for (Iterator<?> entries = made.getHeaders("Route"); entries.hasNext(); ) {
                route.add(((SIPHeader) entries.next()).getHeaderValue());
            }
        } else {
            route.addAll(notifiedRoute);
        }
        return SipRequest.of(made.getMethod(), made.getRequestURI().toString())
                .with(route.stream().map(entry -> new Header("Route", entry)).toList());
    }

    /** The dialog raises the CSeq if another request has taken that number by the time that this one leaves. */
    @Override
    public List<Header> identifiers(String method) {
        return identifiers(method, dialog.getLocalSeqNumber() + 1);
    }

    private List<Header> identifiers(String method, long sequence) {
        return List.of(
                new Header("Max-Forwards", "70"),
                new Header("From", party(dialog.getLocalParty(), dialog.getLocalTag())),
                new Header("To", party(dialog.getRemoteParty(), dialog.getRemoteTag())),
                new Header("Call-ID", dialog.getCallId().getCallId()),
                new Header("CSeq", sequence + " " + method));
    }

    private static String party(Address address, @Nullable String tag) {
        String name = address.getDisplayName() == null ? "" : "\"" + address.getDisplayName() + "\" ";
        return name + "<" + address.getURI() + ">" + (tag == null ? "" : ";tag=" + JainHeaders.wireTag(tag));
    }

    /** The library leaves the target alone after a 2xx to UPDATE. */
    @Override
    public void retarget(SipMessage refresh) {
        if (hasTarget()) {
            JainHeaders.target(refresh)
                    .ifPresent(uri -> dialog.getRemoteTarget().setURI(JainHeaders.uri(uri, true)));
        }
    }

    /** A first NOTIFY without Record-Route leaves the route of the 200, since not every proxy records itself twice. */
    @Override
    public void follow(SipRequest notify) {
        retarget(notify);
        if (notifiedRoute == null) {
            notifiedRoute = notify.values("Record-Route");
        }
    }

    @Override
    public void afterAck(Runnable task) {
        if (missingAcks == 0) {
            task.run();
        } else {
            afterAck.add(task);
        }
    }

    @Override
    public void onMissingAck(Runnable task) {
        onMissingAck = task;
    }

    void expectAck() {
        missingAcks++;
    }

    void stopExpectingAck(boolean came) {
        missingAcks--;
        if (!came) {
            onMissingAck.run();
        }
        if (missingAcks == 0) {
            List<Runnable> due = List.copyOf(afterAck);
            afterAck.clear();
            due.forEach(Runnable::run);
        }
    }

    @Override
    public void end() {
        owner.end(dialog);
    }
}
