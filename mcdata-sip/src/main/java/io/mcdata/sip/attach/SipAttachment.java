package io.mcdata.sip.attach;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.Dialect;
import io.mcdata.sip.internal.attach.ProviderAttachment;
import io.mcdata.sip.internal.request.McDataService;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.util.Collections;
import java.util.EventObject;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.sip.SipListener;
import javax.sip.SipProvider;

/**
 * Lets MCData clients use the {@link SipProvider}, the connection and the registration of a host application. Any
 * number of clients may share an attachment, each with another user. It is thread-safe, and only {@link #close} may
 * wait. Applications do not implement this interface.
 *
 * <pre>{@code
 * SipAttachment attachment = SipAttachment.to(provider);
 * provider.addSipListener(attachment.around(hostListener));
 * McDataClient client = McDataClient.builder().attach(attachment).server(host, port).user(user).psi(psi).build();
 * client.start();
 * // When the host's REGISTER, with contactParameters() in its Contact, has succeeded:
 * attachment.registered(user, contact, serviceRoute);
 * }</pre>
 *
 * <p>The host's stack reads and writes every SIP message, so the host answers for TLS, for size limits and for finding
 * a dead connection. A client takes a new request only from an address of its server.
 */
public interface SipAttachment extends AutoCloseable {
    /**
     * Makes the attachment for a provider of the JAIN-SIP reference implementation. Make only one for each provider. No
     * setting of the provider changes, and no event arrives until the host uses {@link #around} or {@link #offer}.
     *
     * @throws IllegalArgumentException if the provider is of another implementation
     */
    static SipAttachment to(SipProvider provider) {
        return new ProviderAttachment(requireNonNull(provider, "provider"));
    }

    /** The feature tags for the Contact of the host's REGISTER, for a server that follows TS 24.282 7.2.1. */
    static Map<String, String> contactParameters() {
        return contactParameters(Dialect.standard());
    }

    /**
     * The feature tags for the Contact of the host's REGISTER, in order. Each value is as it goes on the wire, with its
     * quotes, and is empty for a tag without a value. A host that has a {@code +g.3gpp.icsi-ref} of its own joins both
     * lists with a comma, inside one pair of quotes.
     */
    static Map<String, String> contactParameters(Dialect dialect) {
        Map<String, String> parameters = new LinkedHashMap<>();
        for (String tag : HeaderSyntax.split(McDataService.registered(dialect), ';')) {
            String[] nameAndValue = tag.split("=", 2);
            parameters.put(nameAndValue[0], nameAndValue.length == 2 ? nameAndValue[1] : "");
        }
        return Collections.unmodifiableMap(parameters);
    }

    /**
     * Returns the listener that the host installs in place of its own, before any traffic starts. The returned listener
     * takes the MCData events, and passes every other event to {@code host} on the thread that brought the event.
     */
    SipListener around(SipListener host);

    /**
     * Takes an event if it is MCData's, for a host that dispatches events itself. Call it inside the stack's callback,
     * before the host makes a transaction, and for every kind of event.
     *
     * @return true if the event is MCData's, and the host must leave it alone
     */
    boolean offer(EventObject event);

    /**
     * Reports that the host has registered a user. That user's client signs on at once, if it has been started. Call it
     * after each successful REGISTER: a report that changes nothing has no effect, and a new Contact or route makes the
     * client sign on again. The report may come before the client is built.
     *
     * @param user the public user identity, as the client's builder has it
     * @param contact the SIP URI of the registered Contact, with or without angle brackets and header parameters
     * @param serviceRoute the values of the response's Service-Route headers, in order; often empty, and at most 16
     * @throws IllegalArgumentException if the user, the Contact or an entry of the route is not a SIP URI
     */
    void registered(String user, String contact, List<String> serviceRoute);

    /**
     * Reports that a user's registration has ended, or that its connection is lost. That user's client goes offline,
     * and keeps what is sent in its outbox until the next {@link #registered}.
     *
     * @throws IllegalArgumentException if the user is not a SIP URI
     */
    void unregistered(String user);

    /**
     * Ends the attachment's thread, after at most 5 s for what is still to be sent. The stack keeps running, and the
     * listener from {@link #around} passes every new request to the host from now on. Close the clients first: a client
     * that is still open goes offline for good.
     */
    @Override
    void close();
}
