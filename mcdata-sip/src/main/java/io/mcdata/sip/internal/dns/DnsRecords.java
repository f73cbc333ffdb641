package io.mcdata.sip.internal.dns;

import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import javax.naming.CommunicationException;
import javax.naming.Context;
import javax.naming.NameNotFoundException;
import javax.naming.NamingException;
import javax.naming.NoInitialContextException;
import javax.naming.directory.Attribute;
import javax.naming.directory.DirContext;
import javax.naming.spi.NamingManager;
import org.jspecify.annotations.Nullable;

/** Asks the DNS through the JDK's JNDI provider, for one look-up. Each method blocks, so none may run on the loop. */
final class DnsRecords {
    /** JNDI would take a name with a colon or a slash for a URL, and a DNS answer can hold any name. */
    private static final Pattern NAME = Pattern.compile("[\\w.-]{1,254}");

    private final @Nullable InetSocketAddress server;
    private String refusal = "";

    /** Creates a reader that asks this server, or the system's resolvers if the server is null. */
    DnsRecords(@Nullable InetSocketAddress server) {
        this.server = server;
    }

    /** Describes the first query that got an error in place of an answer. The text is empty if there was none. */
    String refusal() {
        return refusal;
    }

    /**
     * Returns the records of one type as text. An error from the server counts as no record, because some resolvers
     * refuse the types that they do not know.
     *
     * @throws IOException if no DNS server answers
     */
    List<String> query(String name, String type) throws IOException {
        try {
            return NAME.matcher(name).matches() ? ask(name, type) : List.of();
        } catch (NameNotFoundException e) {
            return List.of();
        } catch (NoInitialContextException e) {
            throw new IOException("this Java runtime lacks the module jdk.naming.dns", e);
        } catch (CommunicationException e) {
            if (e.getRootCause() instanceof IOException) {
                throw new IOException(serverName() + " does not answer", e);
            }
            return refused(name, type, e);
        } catch (NamingException e) {
            return refused(name, type, e);
        }
    }

    private List<String> refused(String name, String type, NamingException error) {
        if (refusal.isEmpty()) {
            refusal =
                    serverName() + " answered the " + type + " query for " + name + " with: " + error.getExplanation();
        }
        return List.of();
    }

    private String serverName() {
        return server == null ? "the system's DNS server" : "the DNS server " + HeaderSyntax.hostPort(server);
    }

    /**
     * Asks the DNS provider itself. An {@code InitialDirContext} would take a name such as {@code ldap://host}, which
     * a DNS answer could hold, to another provider. The DNS provider returns only text, and deserialises nothing.
     */
    @SuppressWarnings("BanJNDI")
    private List<String> ask(String name, String type) throws NamingException {
        Properties environment = new Properties();
        environment.setProperty(Context.INITIAL_CONTEXT_FACTORY, "com.sun.jndi.dns.DnsContextFactory");
        environment.setProperty(
                Context.PROVIDER_URL, server == null ? "dns:" : "dns://" + HeaderSyntax.hostPort(server));
        // The second try waits twice as long, so a silent server costs 3 s.
        environment.setProperty("com.sun.jndi.dns.timeout.initial", "1000");
        environment.setProperty("com.sun.jndi.dns.timeout.retries", "2");
        DirContext context = (DirContext) NamingManager.getInitialContext(environment);
        try {
            Attribute records = context.getAttributes(name, new String[] {type}).get(type);
            return records == null
                    ? List.of()
                    : Collections.list(records.getAll()).stream()
                            .map(String::valueOf)
                            .toList();
        } finally {
            context.close();
        }
    }

    /** Returns a host's addresses. Without a DNS server of our own the system resolves it, with its hosts file. */
    List<InetAddress> addresses(String host) throws IOException {
        if (server == null) {
            try {
                return List.of(InetAddress.getAllByName(host));
            } catch (UnknownHostException e) {
                return List.of();
            }
        }
        List<InetAddress> addresses = new ArrayList<>();
        for (String type : List.of("A", "AAAA")) {
            for (String literal : query(host, type)) {
                addresses.add(InetAddress.getByName(literal));
            }
        }
        return addresses;
    }
}
