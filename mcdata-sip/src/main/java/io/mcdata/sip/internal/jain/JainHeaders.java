package io.mcdata.sip.internal.jain;

import static java.nio.charset.StandardCharsets.UTF_8;

import gov.nist.core.LexerCore;
import gov.nist.core.NameValueList;
import gov.nist.javax.sip.address.AddressImpl;
import gov.nist.javax.sip.address.SipUri;
import gov.nist.javax.sip.header.AddressParametersHeader;
import gov.nist.javax.sip.header.AuthorizationList;
import gov.nist.javax.sip.header.CSeq;
import gov.nist.javax.sip.header.CallID;
import gov.nist.javax.sip.header.Contact;
import gov.nist.javax.sip.header.Event;
import gov.nist.javax.sip.header.ExtensionHeaderImpl;
import gov.nist.javax.sip.header.From;
import gov.nist.javax.sip.header.MaxForwards;
import gov.nist.javax.sip.header.ProxyAuthorizationList;
import gov.nist.javax.sip.header.RecordRoute;
import gov.nist.javax.sip.header.Route;
import gov.nist.javax.sip.header.SIPHeader;
import gov.nist.javax.sip.header.To;
import gov.nist.javax.sip.header.Via;
import gov.nist.javax.sip.header.ViaList;
import gov.nist.javax.sip.message.SIPMessage;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.wire.Header;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipMessage;
import java.text.ParseException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.sip.InvalidArgumentException;

/**
 * Makes JAIN-SIP's headers from header lines. The library's header parsers are never used: one odd Via makes them
 * allocate until the heap is gone, and they refuse or alter valid service headers, tags and sequence numbers.
 */
public final class JainHeaders {
    /** Starts a tag that is held in hex, because the stack refuses to answer a tag that is not a token. */
    private static final String HEX_TAG = "mcdata-hex.";

    private static final Pattern TARGET = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:[^\\s<>\"]++");

    private JainHeaders() {}

    /** Adds one of our own lines to a message. A header that the stack does not act on stays text. */
    static void add(SIPMessage message, Header line) throws ParseException, InvalidArgumentException {
        String value = line.value();
        switch (line.name().toLowerCase(Locale.ROOT)) {
            case "from" -> attach(message, from(value));
            case "to" -> attach(message, to(value));
            case "call-id" -> attach(message, new CallID(value));
            case "cseq" -> {
                int space = value.indexOf(' ');
                attach(message, new CSeq(Long.parseLong(value, 0, space, 10), value.substring(space + 1)));
            }
            case "max-forwards" -> attach(message, new MaxForwards(Integer.parseInt(value)));
            case "contact" ->
                HeaderSyntax.split(value, ',').forEach(each -> attach(message, address(new Contact(), each, true)));
            case "route" ->
                HeaderSyntax.split(value, ',').forEach(each -> attach(message, address(new Route(), each, true)));
            case "record-route" -> addRecordRoute(message, HeaderSyntax.split(value, ','));
            case "event" -> attach(message, event(value));
            case "content-type" -> attach(message, new TextHeaders.TextContentType(value));
            case "content-length" -> {
                // The message works its length out from its content.
            }
            case "expires" ->
                attach(
                        message,
                        new TextHeaders.TextExpires(
                                value, HeaderSyntax.seconds(value).orElse(0L)));
            case "authorization" -> {
                // The stack drops a second header of a subclass, unless each comes in a list.
                AuthorizationList list = new AuthorizationList();
                list.add(new TextHeaders.TextAuthorization(value));
                attach(message, list);
            }
            case "proxy-authorization" -> {
                ProxyAuthorizationList list = new ProxyAuthorizationList();
                list.add(new TextHeaders.TextProxyAuthorization(value));
                attach(message, list);
            }
            default -> {
                ExtensionHeaderImpl header = new ExtensionHeaderImpl();
                header.setName(line.name());
                header.setValue(value);
                attach(message, header);
            }
        }
    }

    /** Adds the header after any others of its name. */
    public static void attach(SIPMessage message, SIPHeader header) {
        try {
            message.attachHeader(header, false, false);
        } catch (ParseException e) {
            throw new IllegalStateException("JAIN-SIP refuses a second " + header.getName() + " header", e);
        }
    }

    /** Adds what a dialog takes from a received message: its Contact, if that is usable, and its Record-Route. */
    public static void addDialogHeaders(SIPMessage message, SipMessage received) {
        if (target(received).isPresent()) {
            attach(message, address(new Contact(), received.values("Contact").get(0), false));
        }
        addRecordRoute(message, received.values("Record-Route"));
    }

    private static void addRecordRoute(SIPMessage message, List<String> values) {
        values.forEach(each -> attach(message, address(new RecordRoute(), each, false)));
    }

    /** The URI of the first Contact, if a request line can hold that text. */
    public static Optional<String> target(SipMessage message) {
        return message.values("Contact").stream()
                .findFirst()
                .map(HeaderSyntax::uri)
                .filter(JainHeaders::isTarget);
    }

    /** Whether a request line can hold that text as its URI. */
    public static boolean isTarget(String uri) {
        return TARGET.matcher(uri).matches();
    }

    public static From from(String value) {
        return tagged(address(new From(), value, false), value);
    }

    public static To to(String value) {
        return tagged(address(new To(), value, false), value);
    }

    /** A To header that keeps its tag in writing, but belongs to no dialog as the stack sees it. */
    public static To toOutsideDialog(String value) {
        return address(new To(), value, false);
    }

    private static <H extends AddressParametersHeader> H tagged(H header, String value) {
        HeaderSyntax.parameter(value, "tag")
                .ifPresent(tag -> header.getParameters().set("tag", stackTag(tag)));
        return header;
    }

    private static String stackTag(String tag) {
        boolean token = !tag.isEmpty() && !tag.startsWith(HEX_TAG);
        for (int i = 0; token && i < tag.length(); i++) {
            token = LexerCore.isTokenChar(tag.charAt(i));
        }
        return token ? tag : HEX_TAG + HexFormat.of().formatHex(tag.getBytes(UTF_8));
    }

    /** The tag as the peer wrote it, given the tag that the stack holds. */
    static String wireTag(String tag) {
        if (!tag.startsWith(HEX_TAG)) {
            return tag;
        }
        String text = new String(HexFormat.of().parseHex(tag, HEX_TAG.length(), tag.length()), UTF_8);
        // Only a quoted tag can have held these characters.
        return text.matches(".*[ ;,].*") ? HeaderSyntax.quote(text) : text;
    }

    private static <H extends AddressParametersHeader> H address(H header, String value, boolean routable) {
        AddressImpl address = new AddressImpl();
        address.setURI(uri(HeaderSyntax.uri(value), routable));
        String name = HeaderSyntax.displayName(value);
        if (!name.isEmpty()) {
            // The library writes the quotes itself, and no escapes.
            String quoted = HeaderSyntax.quote(HeaderSyntax.unquote(name));
            address.setDisplayName(quoted.substring(1, quoted.length() - 1));
        }
        header.setAddress(address);
        header.setParameters(parameters(value));
        return header;
    }

    private static NameValueList parameters(String value) {
        return new TextHeaders.TextParameters(HeaderSyntax.parameters(value));
    }

    /** A routable URI is also parsed, if it can be, so that a host's router finds the next hop in it. */
    public static SipUri uri(String text, boolean routable) {
        SipUri parsed = routable ? JainSyntax.parse(text) : null;
        return parsed == null ? new TextHeaders.TextUri(text) : new TextHeaders.TextUri(text, parsed);
    }

    private static Event event(String value) throws ParseException {
        Event event = new Event();
        event.setEventType(value.split(";", 2)[0].strip());
        event.setParameters(parameters(value));
        return event;
    }

    /** Our own Via, with a new branch. */
    static Via via(Flow flow) throws ParseException, InvalidArgumentException {
        Via via = new Via();
        via.setTransport(flow.transport().name());
        via.setHost(HeaderSyntax.host(flow.local().getAddress().getHostAddress()));
        via.setPort(flow.local().getPort());
        via.setBranch("z9hG4bK" + HeaderSyntax.token());
        via.setRPort();
        return via;
    }

    /**
     * The Via values of a received message, which are written back as they are. The stack sees the given branch and
     * the flow's own transport and address, so nothing in the text can aim a response elsewhere.
     */
    public static ViaList receivedVias(List<String> values, String branch, Flow flow) throws ParseException {
        ViaList list = new ViaList();
        values.forEach(value -> list.add(new TextHeaders.TextVia(value)));
        Via top = list.get(0);
        top.setTransport(flow.transport().name());
        top.setHost("peer.invalid");
        top.setBranch(branch);
        return list;
    }
}
