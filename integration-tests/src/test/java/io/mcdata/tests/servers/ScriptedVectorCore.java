package io.mcdata.tests.servers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.RawSip;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A server on loopback with the habits that VectorCore MCX was seen to have. It uses none of the product's code. Where
 * there is a capture of what VectorCore sends, it sends those bytes, with the identifiers of the exchange at hand.
 */
final class ScriptedVectorCore implements AutoCloseable {
    private static final String SIGNALLING = "application/vnd.3gpp.mcdata-signalling";
    private static final String PAYLOAD = "application/vnd.3gpp.mcdata-payload";

    final List<RawSip> requests = new CopyOnWriteArrayList<>();
    final AtomicInteger pings = new AtomicInteger();

    private final String notBound = capture("server-messages/vectorcore-register-not-bound.sip");
    private final String notify = capture("server-messages/vectorcore-notify-tuple-is-user.sip");
    private final String audioAnswer = capture("server-messages/vectorcore-invite-answered-with-audio.sip");
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final Map<String, Integer> registeredPorts = new HashMap<>();
    private final Map<String, Set<String>> affiliations = new HashMap<>();

    ScriptedVectorCore() throws IOException {
        background(() -> {
            while (true) {
                Socket socket = listener.accept();
                sockets.add(socket);
                background(() -> serve(socket));
            }
        });
    }

    private static String capture(String name) throws IOException {
        return Files.readString(Prerequisites.sharedData(name), ISO_8859_1);
    }

    private static void background(Callable<Void> work) {
        Thread thread = new Thread(new FutureTask<>(work), "scripted-vectorcore");
        thread.setDaemon(true);
        thread.start();
    }

    int port() {
        return listener.getLocalPort();
    }

    /** The user's groups, which the operator may also set. */
    synchronized Set<String> groupsOf(String user) {
        return affiliations.computeIfAbsent(user, unused -> new ConcurrentSkipListSet<>());
    }

    private Void serve(Socket socket) throws IOException {
        try (socket) {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            for (RawSip next = read(in); next != null; next = read(in)) {
                if (next.text().isBlank()) {
                    // A ping closes the connection.
                    pings.incrementAndGet();
                    break;
                } else if (!next.text().startsWith("SIP/2.0")) {
                    requests.add(next);
                    handle(next, socket);
                }
            }
        }
        return null;
    }

    private static RawSip read(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        for (int c = in.read(); c >= 0; c = in.read()) {
            if (head.append((char) c).indexOf("\r\n\r\n", head.length() - 4) >= 0) {
                String length = find("Content-Length: (\\d+)", head.toString());
                return new RawSip(
                        head + new String(in.readNBytes(length.isEmpty() ? 0 : Integer.parseInt(length)), ISO_8859_1),
                        "TCP");
            }
        }
        return null;
    }

    private static String find(String regex, String text) {
        Matcher matcher = Pattern.compile(regex).matcher(text);
        return matcher.find() ? matcher.group(1) : "";
    }

    private static void write(Socket socket, String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    }

    private synchronized void handle(RawSip request, Socket socket) throws IOException {
        String user = find("<(.*)>", request.header("From"));
        switch (request.startLine().split(" ")[0]) {
            case "REGISTER" -> write(socket, register(request, user, socket.getPort()));
            case "PUBLISH" -> write(socket, publish(request, user));
            case "MESSAGE" -> write(socket, message(request, user));
            case "INVITE" -> write(socket, answering(audioAnswer, request));
            case "ACK" -> {}
            case "SUBSCRIBE" -> {
                write(
                        socket,
                        answering(
                                request.reply("200 OK", "Expires: 3600", "Contact: <sip:mcdata@example.org>"),
                                request));
                write(socket, notification(request, user));
            }
            default -> write(socket, request.reply("200 OK"));
        }
    }

    private static String withHeader(String message, String name, String value) {
        return message.replaceFirst("\r\n" + name + ": .*", Matcher.quoteReplacement("\r\n" + name + ": " + value));
    }

    private static String withBody(String message, String body) {
        return withHeader(message.substring(0, message.indexOf("\r\n\r\n") + 4), "Content-Length", "" + body.length())
                + body;
    }

    private static String answering(String response, RawSip request) {
        String answer = withHeader(response, "To", request.header("To").replaceFirst(";tag=.*", "") + ";tag=t");
        for (String name : List.of("Via", "From", "Call-ID", "CSeq")) {
            answer = withHeader(answer, name, request.header(name));
        }
        return answer;
    }

    private static String asNewRequest(String request, String uri) {
        return request.replaceFirst("sip:\\S+", Matcher.quoteReplacement(uri))
                .replaceFirst("Via: SIP/2.0/UDP", "Via: SIP/2.0/TCP")
                .replaceFirst("z9hG4bK\\w+", "z9hG4bK" + UUID.randomUUID());
    }

    private String register(RawSip request, String user, int port) {
        if (!request.header("Contact").contains("+g.3gpp.mcptt")) {
            return answering(notBound, request);
        }
        registeredPorts.compute(user, (key, old) -> request.header("Expires").equals("0") ? null : port);
        return request.reply("200 OK");
    }

    /** No NOTIFY follows. A prefix hides the element, and removal also ends what the operator has set. */
    private String publish(RawSip request, String user) {
        if (request.header("Event").equals("poc-settings")) {
            return request.reply("403 Forbidden", "Warning: 399 mcx \"101 service authorisation failed\"");
        }
        if (!request.body().contains("mcdataPresInfoFA")) {
            groupsOf(user).clear();
            Pattern.compile("<affiliation [^>]*group=\"([^\"]*)\"")
                    .matcher(request.body())
                    .results()
                    .forEach(group -> groupsOf(user).add(group.group(1)));
        }
        return request.reply("200 OK", "SIP-ETag: " + UUID.randomUUID(), "Expires: 3600");
    }

    /** Every subscription gets the affiliation document, whose tuple is named after the user. */
    private String notification(RawSip subscribe, String user) {
        String body = new RawSip(notify, "TCP").body().replace("sip:bob@example.org", user);
        String element = find("(<mcpttPI10:affiliation [^>]*>)", body)
                .replaceFirst("expires=\"[^\"]*", "expires=\"" + Instant.now().plusSeconds(3_600));
        String elements = groupsOf(user).stream()
                .map(group -> element.replace("sip:police@example.org", group))
                .collect(Collectors.joining());
        String request = asNewRequest(notify, find("<(.*)>", subscribe.header("Contact")));
        request = withHeader(request, "Call-ID", subscribe.header("Call-ID"));
        request = withHeader(request, "From", "<sip:mcdata@example.org>;tag=t");
        request = withHeader(request, "To", subscribe.header("From"));
        return withBody(request, body.replaceFirst("(<mcpttPI10:affiliation [^>]*>)+", elements));
    }

    /** It passes on only the signalling and the payload, and never names the sender. */
    private String message(RawSip request, String sender) throws IOException {
        String group = find("(?:request-uri|calling-group-id)[^>]*><mcdataURI>([^<]*)", request.body());
        String target = find("<entry uri=\"([^\"]*)", request.body());
        if (request.body().contains("msf-disc-req")) {
            return request.reply("403 Forbidden", "Warning: 399 mcx \"199 expected MIME bodies not in the request\"");
        } else if (!target.isEmpty() && !registeredPorts.containsKey(target)) {
            return request.reply("404 Not Found");
        } else if (target.isEmpty() && !groupsOf(sender).contains(group)) {
            return request.reply("403 Forbidden", "Warning: 399 mcx \"120 user is not affiliated to this group\"");
        }
        String template = capture("peer-messages/vectorcore-down-"
                + (request.parts(PAYLOAD).isEmpty() ? "notify" : "sds") + (group.isEmpty() ? "-1to1" : "-group")
                + ".sip");
        for (String user : registeredPorts.keySet()) {
            if (target.isEmpty() ? !user.equals(sender) && groupsOf(user).contains(group) : user.equals(target)) {
                deliver(relayed(template, request, user, group), registeredPorts.get(user));
            }
        }
        return request.reply("202 Accepted");
    }

    private static String relayed(String template, RawSip request, String user, String group) {
        RawSip captured = new RawSip(template.replaceFirst("boundary=\"(\\w+)\"", "boundary=$1"), "TCP");
        String body = captured.body()
                .replace("sip:operations@mcx.test", group)
                .replaceFirst("(<mcdata-request-uri><mcdataURI>)[^<]*", "$1" + user);
        for (String type : List.of(SIGNALLING, PAYLOAD)) {
            for (String part : captured.parts(type)) {
                body = body.replace(part, request.parts(type).get(0));
            }
        }
        String head = withHeader(asNewRequest(template, user), "To", "<" + user + ">");
        head = withHeader(head, "Call-ID", UUID.randomUUID().toString());
        return withBody(head.replace("sip:mcdata@mcx.test", "sip:mcdata@example.org"), body);
    }

    /** Each message goes over a new connection to the address from which the user registered. */
    private static void deliver(String message, int port) {
        background(() -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                socket.setSoTimeout(30_000);
                write(socket, message);
                read(new BufferedInputStream(socket.getInputStream()));
            }
            return null;
        });
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
