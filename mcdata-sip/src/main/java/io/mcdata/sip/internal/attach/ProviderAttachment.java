package io.mcdata.sip.internal.attach;

import static io.mcdata.core.internal.util.Checks.check;
import static java.util.Objects.requireNonNull;

import gov.nist.javax.sip.DialogTimeoutEvent;
import gov.nist.javax.sip.SipProviderExt;
import gov.nist.javax.sip.message.MessageExt;
import io.mcdata.sip.attach.SipAttachment;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.jain.JainTransactions;
import io.mcdata.sip.internal.jain.host.ReceivedTransactions;
import java.text.ParseException;
import java.util.EventObject;
import java.util.List;
import java.util.function.Predicate;
import javax.sip.DialogTerminatedEvent;
import javax.sip.RequestEvent;
import javax.sip.ResponseEvent;
import javax.sip.ServerTransaction;
import javax.sip.SipException;
import javax.sip.SipListener;
import javax.sip.SipProvider;
import javax.sip.TimeoutEvent;
import javax.sip.TransactionTerminatedEvent;
import javax.sip.message.Request;
import javax.sip.message.Response;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sorts the events of a host's provider: each goes to an attached client, is refused here, or is left to the host. */
public final class ProviderAttachment implements SipAttachment {
    private static final Logger LOG = LoggerFactory.getLogger(ProviderAttachment.class);

    private final SipProvider provider;
    private final ReceivedTransactions transactions;
    private final ProviderThread thread = new ProviderThread();
    private final AttachedClients clients = new AttachedClients();
    private final EventOwners owners = new EventOwners();

    /** Marks the transactions of requests that have no client. */
    private final EventOwner nobody = new EventOwner(owners);

    public ProviderAttachment(SipProvider provider) {
        check(provider instanceof SipProviderExt, "the provider must be of the JAIN-SIP reference implementation");
        this.provider = provider;
        transactions = new ReceivedTransactions(provider);
    }

    /** Reserves the user's place. The caller must go on to bind the result, or else detach it. */
    public AttachedClient reserve(ClientSettings settings) {
        AttachedClient client = new AttachedClient(this, settings);
        clients.add(client);
        return client;
    }

    SipProvider provider() {
        return provider;
    }

    ProviderThread thread() {
        return thread;
    }

    AttachedClients clients() {
        return clients;
    }

    EventOwners owners() {
        return owners;
    }

    @Override
    public SipListener around(SipListener host) {
        return new HostListener(this::offer, requireNonNull(host, "host"));
    }

    @Override
    public void registered(String user, String contact, List<String> serviceRoute) {
        clients.registered(HostReports.key(user), HostReports.registration(contact, serviceRoute));
    }

    @Override
    public void unregistered(String user) {
        clients.unregistered(HostReports.key(user));
    }

    /** An I/O error concerns the connection that the host shares with MCData, so the host always hears of it. */
    @Override
    public boolean offer(EventObject event) {
        if (event instanceof RequestEvent request) {
            return offerRequest(request);
        }
        EventOwner owner = ownerOf(event);
        AttachedClient client = owner == null ? null : owner.client();
        if (client != null && event instanceof ResponseEvent response) {
            client.receive(response);
        } else if (client != null && event instanceof TimeoutEvent timeout) {
            client.receive(timeout);
        } else if (owner != null && client == null && event instanceof DialogTimeoutEvent timeout) {
            // An open client ends its dialogs by its own deadlines.
            timeout.getDialog().delete();
        }
        return owner != null;
    }

    private @Nullable EventOwner ownerOf(EventObject event) {
        if (event instanceof ResponseEvent response) {
            return owners.of(response);
        } else if (event instanceof TransactionTerminatedEvent end) {
            return owners.of(end.isServerTransaction() ? end.getServerTransaction() : end.getClientTransaction());
        } else if (event instanceof TimeoutEvent end) {
            return owners.of(end.isServerTransaction() ? end.getServerTransaction() : end.getClientTransaction());
        } else if (event instanceof DialogTerminatedEvent end) {
            return owners.of(end.getDialog());
        }
        return event instanceof DialogTimeoutEvent timeout ? owners.of(timeout.getDialog()) : null;
    }

    private boolean offerRequest(RequestEvent event) {
        Request request = event.getRequest();
        if (!provider.equals(event.getSource())) {
            return false;
        }
        boolean isNew = request.getMethod().equals(Request.MESSAGE)
                ? event.getDialog() == null
                : request.getMethod().equals(Request.INVITE)
                        && ((MessageExt) request).getToHeader().getTag() == null;
        EventOwner owner = isNew ? ownerOfNew(request) : owners.of(event);
        if (owner == null) {
            return false;
        }
        AttachedClient client = owner.client();
        if (request.getMethod().equals(Request.ACK)) {
            if (client != null) {
                client.receive(event, null, false);
            }
        } else if (!isNew || client == null || client.admits(event)) {
            take(event, owner, isNew);
        }
        return true;
    }

    private void take(RequestEvent event, EventOwner owner, boolean isNew) {
        ServerTransaction transaction = transactionOf(event, owner.client());
        if (transaction == null) {
            return;
        }
        owners.claim(transaction, event.getRequest(), owner);
        // The client is read after the claim. A client that detaches later finds the transaction among the unanswered.
        AttachedClient client = owner.client();
        if (client == null || thread.isClosed()) {
            refuse(transaction, isNew ? Response.TEMPORARILY_UNAVAILABLE : Response.CALL_OR_TRANSACTION_DOES_NOT_EXIST);
        } else if (!client.receive(event, transaction, isNew)) {
            refuse(transaction, Response.SERVICE_UNAVAILABLE);
        }
    }

    /** The host could answer 200 to a message that it cannot read, so a request without a client is refused here. */
    private @Nullable EventOwner ownerOfNew(Request request) {
        if (thread.isClosed() || !McDataRequests.isMcData(request)) {
            return null;
        }
        return clients.recipientOf(request)
                .filter(AttachedClient::isReceiving)
                .map(AttachedClient::owner)
                .orElse(nobody);
    }

    /** Null means that the request can get no answer, or that the request is a repeat and needs none. */
    private @Nullable ServerTransaction transactionOf(RequestEvent event, @Nullable AttachedClient client) {
        try {
            return transactions.take(event);
        } catch (SipException e) {
            if (client != null && e.getCause() instanceof ParseException) {
                client.reportIncomplete();
            }
            LOG.debug(
                    "The host's stack gave no transaction for a request: {}",
                    e.getClass().getSimpleName());
            return null;
        }
    }

    private void refuse(ServerTransaction transaction, int status) {
        Runnable answer = () -> ReceivedTransactions.refuse(transaction, status);
        if (thread.isClosed()) {
            answer.run();
        } else if (!thread.offer(answer)) {
            JainTransactions.terminate(transaction);
        }
    }

    /** Refuses the requests that a closed client has left unanswered, after the responses that are already queued. */
    void refuseUnanswered(EventOwner owner) {
        refuseUnanswered(transaction -> owner.equals(transaction.getApplicationData()));
    }

    private void refuseUnanswered(Predicate<ServerTransaction> which) {
        thread.offer(() -> transactions.unanswered().stream()
                .filter(which)
                .forEach(transaction -> ReceivedTransactions.refuse(transaction, Response.TEMPORARILY_UNAVAILABLE)));
    }

    @Override
    public void close() {
        clients.close();
        refuseUnanswered(transaction -> true);
        thread.close();
        // Transactions remain only if the thread was blocked, or if their requests came during the closing.
        transactions.unanswered().forEach(JainTransactions::terminate);
    }
}
