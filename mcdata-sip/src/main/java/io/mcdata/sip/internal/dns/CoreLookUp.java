package io.mcdata.sip.internal.dns;

import io.mcdata.sip.Transport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one look-up of a domain's SIP servers (RFC 3263 4.1 and 4.2). It blocks, so it must not run on the loop. */
final class CoreLookUp {
    private static final int MAX_TARGETS = 8;
    private static final int MAX_NAPTR_RECORDS = 8;
    private static final Pattern NAPTR =
            Pattern.compile("(?i)(\\d{1,5}) (\\d{1,5}) s (SIPS\\+D2T|SIP\\+D2T|SIP\\+D2U) \"\" (\\S+)");

    /**
     * The transport, and the servers in the order in which to try them, each with its addresses. Without
     * {@code fromSrv}, the only server is the domain itself at the usual port.
     */
    record Result(Transport transport, Map<InetSocketAddress, List<InetAddress>> servers, boolean fromSrv) {}

    private record Service(int order, int preference, Transport transport, String srvName) {}

    private final DnsRecords dns;
    private final String domain;
    private final long seed;

    /** Ends the text of a failure that says that the domain does not offer the transport. */
    private final String remark;

    CoreLookUp(String domain, @Nullable InetSocketAddress dnsServer, long seed, String remark) {
        dns = new DnsRecords(dnsServer);
        this.domain = domain;
        this.seed = seed;
        this.remark = remark;
    }

    /**
     * Finds the servers of the first service that has any.
     *
     * @param transports the transports that the client may use, in the order to try without NAPTR records
     * @param withoutRecords the transport for a domain that has only an address
     */
    Result run(List<Transport> transports, Transport withoutRecords) throws IOException {
        boolean hasSrv = false;
        for (Service service : services(transports)) {
            List<SrvRecord> records = dns.query(service.srvName(), "SRV").stream()
                    .flatMap(text -> SrvRecord.parse(text).stream())
                    .toList();
            hasSrv |= !records.isEmpty();
            List<InetSocketAddress> targets = records.stream()
                    .filter(record -> !record.target().isEmpty() && record.port() != 0)
                    .sorted(SrvRecord.order(seed))
                    .limit(MAX_TARGETS)
                    .map(record -> InetSocketAddress.createUnresolved(record.target(), record.port()))
                    .toList();
            if (!targets.isEmpty()) {
                return resolve(
                        service.transport(),
                        targets,
                        true,
                        "no server that " + service.srvName() + " names has an address, such as "
                                + targets.get(0).getHostString());
            }
        }
        if (hasSrv) {
            throw new UnknownHostException("its SRV records say that it offers no SIP"
                    + (transports.size() == 1 ? " over " + transports.get(0) : "") + remark);
        }
        int port = withoutRecords == Transport.TLS ? 5061 : 5060;
        return resolve(
                withoutRecords,
                List.of(InetSocketAddress.createUnresolved(domain, port)),
                false,
                "it has no SRV record for SIP" + (transports.size() == 1 ? " over " + transports.get(0) : "")
                        + ", and no address" + remark);
    }

    /** Returns the usable services that NAPTR records name, or without any, the usual SRV names. */
    private List<Service> services(List<Transport> transports) throws IOException {
        List<Service> named = dns.query(domain, "NAPTR").stream()
                .flatMap(CoreLookUp::service)
                .filter(service -> transports.contains(service.transport()))
                .sorted(Comparator.comparingInt(Service::order)
                        .thenComparingInt(Service::preference)
                        .thenComparingInt(service -> transports.indexOf(service.transport())))
                .limit(MAX_NAPTR_RECORDS)
                .toList();
        return named.isEmpty() ? transports.stream().map(this::usualService).toList() : named;
    }

    private static Stream<Service> service(String naptr) {
        Matcher fields = NAPTR.matcher(naptr);
        if (!fields.matches()) {
            return Stream.empty();
        }
        Transport transport = switch (fields.group(3).toUpperCase(Locale.ROOT)) {
            case "SIPS+D2T" -> Transport.TLS;
            case "SIP+D2T" -> Transport.TCP;
            default -> Transport.UDP;
        };
        return Stream.of(new Service(
                Integer.parseInt(fields.group(1)), Integer.parseInt(fields.group(2)), transport, fields.group(4)));
    }

    private Service usualService(Transport transport) {
        String prefix = switch (transport) {
            case TLS -> "_sips._tcp.";
            case TCP -> "_sip._tcp.";
            case UDP -> "_sip._udp.";
        };
        return new Service(0, 0, transport, prefix + domain);
    }

    private Result resolve(Transport transport, List<InetSocketAddress> targets, boolean fromSrv, String ifNone)
            throws IOException {
        Map<InetSocketAddress, List<InetAddress>> servers = new LinkedHashMap<>();
        for (InetSocketAddress target : targets) {
            List<InetAddress> addresses = dns.addresses(target.getHostString());
            if (!addresses.isEmpty()) {
                servers.put(target, addresses);
            }
        }
        if (servers.isEmpty()) {
            throw new UnknownHostException(dns.refusal().isEmpty() ? ifNone : dns.refusal());
        }
        return new Result(transport, servers, fromSrv);
    }
}
