package io.mcdata.sip.internal.attach;

import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.javax.sip.ServerTransactionExt;
import gov.nist.javax.sip.message.MessageExt;
import io.mcdata.core.internal.util.BoundedMap;
import java.util.Collections;
import java.util.Map;
import java.util.UUID;
import javax.sip.ClientTransaction;
import javax.sip.Dialog;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.Transaction;
import javax.sip.message.Request;
import org.jspecify.annotations.Nullable;

/**
 * Finds the owner of an event that follows from an earlier MCData request. The application data of the transaction or
 * the dialog decides. The Call-ID decides where the stack has neither, as for a late response, a second device's 2xx or
 * a NOTIFY that overtakes its 200. A null owner means that the event is the host's. Thread-safe.
 */
final class EventOwners {
    private static final int MAX_CALLS = 8_192;

    /** Calls with a dialog have a table of their own, so that a burst of messages cannot push them out. */
    private final Map<String, EventOwner> dialogCalls = Collections.synchronizedMap(new BoundedMap<>(MAX_CALLS));

    private final Map<String, EventOwner> otherCalls = Collections.synchronizedMap(new BoundedMap<>(MAX_CALLS));

    void claim(ClientTransaction transaction, EventOwner owner) {
        Request request = transaction.getRequest();
        MessageExt message = (MessageExt) request;
        transaction.setApplicationData(owner);
        if (message.getToHeader().getTag() == null && !request.getMethod().equals(Request.CANCEL)) {
            (startsDialog(request) ? dialogCalls : otherCalls).put(callId(message), owner);
            markDialog(transaction, owner);
        }
    }

    /** A peer chooses the Call-ID of its call, so the peer's tag is part of the key. */
    void claim(ServerTransaction transaction, Request request, EventOwner owner) {
        MessageExt message = (MessageExt) request;
        transaction.setApplicationData(owner);
        if (message.getToHeader().getTag() == null && request.getMethod().equals(Request.INVITE)) {
            dialogCalls.put(peersCall(callId(message), message.getFromHeader().getTag()), owner);
            markDialog(transaction, owner);
        }
    }

    /** A stack with automatic dialogs has made the dialog together with the transaction. */
    private static void markDialog(Transaction transaction, EventOwner owner) {
        Dialog dialog = transaction.getDialog();
        if (dialog != null) {
            dialog.setApplicationData(owner);
        }
    }

    private static boolean startsDialog(Request request) {
        return request.getMethod().equals(Request.INVITE) || request.getMethod().equals(Request.SUBSCRIBE);
    }

    @Nullable
    EventOwner of(Transaction transaction) {
        return marked(transaction.getApplicationData());
    }

    @Nullable
    EventOwner of(Dialog dialog) {
        Object data = dialog.getApplicationData();
        return data != null || dialog.getCallId() == null
                ? marked(data)
                : ofCall(dialog.getCallId().getCallId(), dialog.getRemoteTag());
    }

    @Nullable
    EventOwner of(RequestEvent event) {
        MessageExt request = (MessageExt) event.getRequest();
        if (event.getRequest().getMethod().equals(Request.CANCEL)
                && event.getServerTransaction() instanceof ServerTransactionExt cancel
                && cancel.getCanceledInviteTransaction() != null) {
            return of(cancel.getCanceledInviteTransaction());
        }
        return event.getDialog() != null && event.getDialog().getApplicationData() != null
                ? of(event.getDialog())
                : ofCall(callId(request), request.getFromHeader().getTag());
    }

    @Nullable
    EventOwner of(ResponseEvent event) {
        MessageExt response = (MessageExt) event.getResponse();
        if (event.getClientTransaction() != null) {
            return of(event.getClientTransaction());
        }
        return event.getDialog() != null && event.getDialog().getApplicationData() != null
                ? of(event.getDialog())
                : ofCall(callId(response), response.getToHeader().getTag());
    }

    private @Nullable EventOwner marked(@Nullable Object applicationData) {
        return applicationData instanceof EventOwner owner && owner.belongsTo(this) ? owner : null;
    }

    private @Nullable EventOwner ofCall(String callId, @Nullable String peersTag) {
        EventOwner owner = dialogCalls.get(peersCall(callId, peersTag));
        owner = owner == null ? dialogCalls.get(callId) : owner;
        return owner == null ? otherCalls.get(callId) : owner;
    }

    /** A hash bounds the size of the key, whatever the peer has sent. */
    private static String peersCall(String callId, @Nullable String tag) {
        return " " + UUID.nameUUIDFromBytes((callId + " " + tag).getBytes(UTF_8));
    }

    private static String callId(MessageExt message) {
        return message.getCallIdHeader().getCallId();
    }
}
