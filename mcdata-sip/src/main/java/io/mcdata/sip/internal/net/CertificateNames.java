package io.mcdata.sip.internal.net;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Principal;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The names in a server's certificate, and which hosts and SIP domains they prove. */
final class CertificateNames {
    private static final String SUBJECT_ALT_NAME = "2.5.29.17";
    private static final int DNS_NAME = 2;
    private static final int URI = 6;
    private static final int IP_ADDRESS = 7;
    private static final int MAX_LISTED = 10;

    private static final Pattern ADDRESS = Pattern.compile("[0-9]{1,3}(\\.[0-9]{1,3}){3}|.*:.*");

    /** A sip URI without a user part. The group is its host. */
    private static final Pattern SIP_DOMAIN = Pattern.compile("(?i)sip:(\\[[^]@]++]|[^@:;?]++)(?:[:;?][^@]*+)?");

    /** One attribute of a distinguished name as RFC 2253 writes it, where a backslash escapes a separator. */
    private static final Pattern ATTRIBUTE = Pattern.compile("(?s)(?:\\\\.|[^,+\\\\])++");

    private final List<String> uris;
    private final List<String> dnsNames;
    private final List<String> addresses;

    /** The common name, which counts only in a certificate that has no subjectAltName at all. */
    private final List<String> commonName;

    CertificateNames(X509Certificate certificate) throws CertificateParsingException {
        uris = alternativeNames(certificate, URI);
        dnsNames = alternativeNames(certificate, DNS_NAME);
        addresses = alternativeNames(certificate, IP_ADDRESS);
        commonName = certificate.getExtensionValue(SUBJECT_ALT_NAME) == null
                ? commonName(certificate.getSubjectX500Principal())
                : List.of();
    }

    private static List<String> alternativeNames(X509Certificate certificate, int type)
            throws CertificateParsingException {
        Collection<List<?>> entries = certificate.getSubjectAlternativeNames();
        return entries == null
                ? List.of()
                : entries.stream()
                        .filter(entry -> entry.get(0).equals(type))
                        .map(entry -> String.valueOf(entry.get(1)))
                        .toList();
    }

    /** The most specific common name of the subject, if there is one. */
    private static List<String> commonName(Principal subject) {
        return ATTRIBUTE
                .matcher(subject.getName())
                .results()
                .map(MatchResult::group)
                .filter(attribute -> attribute.startsWith("CN="))
                .map(attribute -> attribute.substring("CN=".length()))
                .limit(1)
                .toList();
    }

    static boolean isAddress(String host) {
        return ADDRESS.matcher(host).matches();
    }

    /** The host as it is compared: in lower case, and without brackets, an IPv6 scope or a final dot. */
    static String normalised(String host) {
        return host.replaceAll("^\\[|]$|%.*|\\.$", "").toLowerCase(Locale.ROOT);
    }

    /**
     * Whether the certificate is valid for the SIP domain. Its sip URIs without a user part come first, and other names
     * count only if there is no such URI (RFC 5922 7.1).
     */
    boolean provesSipDomain(String expected) {
        String name = normalised(expected);
        return (isAddress(name) || sipDomains().isEmpty())
                ? provesHost(name)
                : sipDomains().contains(name);
    }

    /**
     * Whether the certificate is valid for the host. An IP address must be an iPAddress entry. A name must be a dNSName
     * entry, or else the common name.
     */
    boolean provesHost(String expected) {
        String name = normalised(expected);
        return isAddress(name)
                ? addresses.stream().anyMatch(address -> isSameAddress(address, name))
                : Stream.concat(dnsNames.stream(), commonName.stream()).anyMatch(each -> matches(each, name));
    }

    private List<String> sipDomains() {
        return uris.stream()
                .map(SIP_DOMAIN::matcher)
                .filter(Matcher::matches)
                .map(uri -> normalised(uri.group(1)))
                .toList();
    }

    /**
     * Compares a certificate's name with a host name. RFC 5922 7.2 forbids wildcards, but many operators use them, so a
     * wildcard may stand for the whole left-most label if at least two labels follow.
     */
    private static boolean matches(String presented, String name) {
        String pattern = presented.replaceFirst("\\.$", "").toLowerCase(Locale.ROOT);
        int firstDot = name.indexOf('.');
        return pattern.equals(name)
                || (firstDot > 0 && name.lastIndexOf('.') > firstDot && pattern.equals("*" + name.substring(firstDot)));
    }

    /** Compares two IP addresses. Brackets make the JDK read IPv6 text as a literal, so nothing is looked up. */
    private static boolean isSameAddress(String presented, String expected) {
        if (!presented.contains(":") || !expected.contains(":")) {
            return presented.equals(expected);
        }
        try {
            return InetAddress.getByName("[" + presented + "]").equals(InetAddress.getByName("[" + expected + "]"));
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /** Says that the certificate does not prove the expected name, and which names it has. */
    String mismatch(String expected) {
        List<String> all = new ArrayList<>();
        uris.forEach(uri -> all.add("URI:" + uri));
        dnsNames.forEach(name -> all.add("DNS:" + name));
        addresses.forEach(address -> all.add("IP:" + address));
        commonName.forEach(name -> all.add("CN=" + name));
        String listed = String.join(", ", all.subList(0, Math.min(all.size(), MAX_LISTED)))
                + (all.size() > MAX_LISTED ? " and " + (all.size() - MAX_LISTED) + " more" : "");
        return "its certificate is not for " + expected + "; it names " + (all.isEmpty() ? "no host" : listed)
                + (provesHost(expected) ? ", and beside a sip URI a DNS name does not count (RFC 5922 7.1)" : "");
    }
}
