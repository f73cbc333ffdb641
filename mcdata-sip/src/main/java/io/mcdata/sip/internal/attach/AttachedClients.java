package io.mcdata.sip.internal.attach;

import static java.util.Objects.requireNonNullElse;

import gov.nist.javax.sip.message.MessageExt;
import io.mcdata.sip.internal.config.HostRegistration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.sip.address.SipURI;
import javax.sip.address.URI;
import javax.sip.message.Request;

/**
 * The clients of one attachment and the host's registrations, both by user. Reports reach each client's loop under this
 * object's lock, and so in the order in which the host made them.
 */
final class AttachedClients {
    static final String CLOSED = "the attachment is closed";

    private final Map<String, AttachedClient> clients = new HashMap<>();
    private final Map<String, HostRegistration> registrations = new HashMap<>();

    /** The user part of each user's last Contact, in lower case. A registrar puts the Contact in the Request-URI. */
    private final Map<String, String> contactUsers = new HashMap<>();

    private boolean closed;

    synchronized void add(AttachedClient client) {
        if (closed) {
            throw new IllegalStateException(CLOSED);
        }
        if (clients.putIfAbsent(keyOf(client), client) != null) {
            throw new IllegalStateException("the attachment already has an open client for "
                    + client.settings().user());
        }
    }

    /** Tells a new client what the host has reported so far. */
    synchronized void bound(AttachedClient client) {
        HostRegistration registration =
                needsReports(client) ? registrations.get(keyOf(client)) : client.withoutRegistration();
        if (closed) {
            client.report(monitor -> monitor.unregistered(CLOSED));
        } else if (registration != null) {
            client.registered(registration);
        }
    }

    synchronized void remove(AttachedClient client) {
        clients.remove(keyOf(client), client);
    }

    synchronized void registered(String user, HostRegistration registration) {
        if (!closed) {
            registrations.put(user, registration);
            contactUsers.put(user, HostReports.userKey(HostReports.userPart(registration.contact())));
            reportee(user).ifPresent(client -> client.registered(registration));
        }
    }

    synchronized void unregistered(String user) {
        if (registrations.remove(user) != null) {
            contactUsers.remove(user);
            reportee(user)
                    .ifPresent(client ->
                            client.report(monitor -> monitor.unregistered("the host has lost its registration of "
                                    + client.settings().user())));
        }
    }

    private Optional<AttachedClient> reportee(String user) {
        return Optional.ofNullable(clients.get(user)).filter(AttachedClients::needsReports);
    }

    synchronized void close() {
        closed = true;
        registrations.clear();
        contactUsers.clear();
        clients.values().forEach(client -> client.report(monitor -> monitor.unregistered(CLOSED)));
    }

    /**
     * Finds the client for a new request: by the Request-URI as a user's identity, then as a user's Contact, and then
     * by the To header. If several users share a Contact, the To header decides.
     */
    synchronized Optional<AttachedClient> recipientOf(Request request) {
        String target = keyOf(request.getRequestURI());
        if (clients.containsKey(target) || registrations.containsKey(target)) {
            return Optional.ofNullable(clients.get(target));
        }
        Set<String> users = new HashSet<>();
        if (request.getRequestURI() instanceof SipURI uri) {
            String name = HostReports.userKey(requireNonNullElse(uri.getUser(), ""));
            contactUsers.forEach((user, contactUser) -> {
                if (contactUser.equals(name)) {
                    users.add(user);
                }
            });
        }
        return Optional.ofNullable(clients.get(
                users.size() == 1
                        ? users.iterator().next()
                        : keyOf(((MessageExt) request)
                                .getToHeader()
                                .getAddress()
                                .getURI())));
    }

    private static boolean needsReports(AttachedClient client) {
        return client.settings().link().hostRegisters();
    }

    private static String keyOf(AttachedClient client) {
        return HostReports.key(client.settings().user().toString());
    }

    private static String keyOf(URI uri) {
        return uri instanceof SipURI sip ? HostReports.key(requireNonNullElse(sip.getUser(), ""), sip.getHost()) : "";
    }
}
