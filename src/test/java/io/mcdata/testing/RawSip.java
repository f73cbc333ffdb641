package io.mcdata.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A SIP message as a test sees it, read by none of the product's code. The text is ISO 8859-1, so bytes survive. */
public record RawSip(String text, String transport) {
    public String startLine() {
        return text.substring(0, text.indexOf("\r\n"));
    }

    public int status() {
        return Integer.parseInt(startLine().split(" ")[1]);
    }

    public List<String> headers(String name) {
        return text.substring(0, text.indexOf("\r\n\r\n"))
                .lines()
                .filter(line -> line.startsWith(name + ": "))
                .map(line -> line.substring(name.length() + 2))
                .toList();
    }

    /** Null if there is none. */
    public String header(String name) {
        return headers(name).stream().findFirst().orElse(null);
    }

    public String body() {
        return text.substring(text.indexOf("\r\n\r\n") + 4);
    }

    /** The contents of the parts of that type. */
    public List<String> parts(String type) {
        String boundary = "\r\n--" + header("Content-Type").replaceFirst(".*boundary=", "");
        return Stream.of(("\r\n" + body()).split(Pattern.quote(boundary)))
                .filter(part -> part.startsWith("\r\nContent-Type: " + type + "\r\n"))
                .map(part -> part.substring(part.indexOf("\r\n\r\n") + 4))
                .toList();
    }

    /** A 200 to a REGISTER lists the request's Contact, as a registrar does, unless the headers have a Contact. */
    public String reply(String status, String... headers) {
        StringBuilder reply = new StringBuilder("SIP/2.0 " + status + "\r\n");
        for (String name : List.of("Via", "From", "To", "Call-ID", "CSeq")) {
            headers(name)
                    .forEach(value -> reply.append(name + ": " + value + (name.equals("To") ? ";tag=t" : "") + "\r\n"));
        }
        if (text.startsWith("REGISTER ")
                && status.startsWith("200")
                && header("Contact") != null
                && Stream.of(headers).noneMatch(header -> header.matches("(Contact|m):.*"))) {
            reply.append("Contact: " + header("Contact") + "\r\n");
        }
        Stream.of(headers).forEach(header -> reply.append(header).append("\r\n"));
        return reply + "Content-Length: 0\r\n\r\n";
    }

    /** A request from a server, with a new branch and Call-ID. */
    public static String request(String method, String body, String... headers) {
        String id = UUID.randomUUID().toString();
        return method + " sip:ann@example.org SIP/2.0\r\n"
                + "Via: SIP/2.0/TCP 127.0.0.1:5060;rport;branch=z9hG4bK" + id + "\r\n"
                + "From: <sip:mcdata@example.org>;tag=1\r\nTo: <sip:ann@example.org>\r\n"
                + "Call-ID: " + id + "\r\nCSeq: 1 " + method + "\r\nMax-Forwards: 70\r\n"
                + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining())
                + "Content-Length: " + body.length() + "\r\n\r\n" + body;
    }

    /** A MESSAGE whose multipart body has these types and contents, in turn. */
    public static String message(String... typesAndContents) {
        StringBuilder body = new StringBuilder();
        for (int i = 0; i < typesAndContents.length; i += 2) {
            body.append(
                    "--part\r\nContent-Type: " + typesAndContents[i] + "\r\n\r\n" + typesAndContents[i + 1] + "\r\n");
        }
        return request("MESSAGE", body + "--part--\r\n", "Content-Type: multipart/mixed;boundary=part");
    }

    /** Short data from sip:bob@example.org, spelled out from TS 24.282 15.1.2 and 15.1.4. */
    public static String sds(String text, String optionalIesInHex) {
        String id = UUID.randomUUID().toString().replace("-", "");
        String payload = Bytes.hexOf(text);
        return message(
                "application/vnd.3gpp.mcdata-info+xml",
                "<mcdatainfo xmlns=\"urn:3gpp:ns:mcdataInfo:1.0\"><mcdata-Params><mcdata-calling-user-id>"
                        + "<mcdataURI>sip:bob@example.org</mcdataURI></mcdata-calling-user-id>"
                        + "</mcdata-Params></mcdatainfo>",
                "application/vnd.3gpp.mcdata-signalling",
                octets("01 006ab66240" + "11".repeat(16) + id + optionalIesInHex),
                "application/vnd.3gpp.mcdata-payload",
                octets("03 01 78" + "%04x".formatted(1 + payload.length() / 2) + "01" + payload));
    }

    public static String octets(String hex) {
        return new String(Bytes.hex(hex), ISO_8859_1);
    }
}
