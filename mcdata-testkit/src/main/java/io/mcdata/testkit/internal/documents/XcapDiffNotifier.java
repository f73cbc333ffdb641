package io.mcdata.testkit.internal.documents;

import static io.mcdata.testkit.internal.documents.DocumentTexts.escaped;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.BoundedMap;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.internal.ResourceLists;
import io.mcdata.mime.internal.mcptt.McpttInfo;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.ua.Call;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.sip.internal.xcap.XcapDiff;
import io.mcdata.sip.internal.xcap.XcapPaths;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.internal.access.EntityTags;
import io.mcdata.testkit.internal.access.Refusal;
import io.mcdata.testkit.internal.delivery.Downlink;
import io.mcdata.testkit.internal.documents.ServedDocuments.Bearer;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Takes xcap-diff subscriptions (RFC 5875), and notifies changes of documents and group keys. Event loop only. */
public final class XcapDiffNotifier {
    private static final int SECONDS = 3_600;

    /** What a document server shares with the notifier. */
    public record Source(URI root, ServedDocuments documents, GroupKeyIssuer keys) {}

    /** One subscription. {@code told} has the version that was last notified for each selector. */
    private record Watcher(Call dialog, Flow flow, McDataId user, List<String> selectors, Map<String, String> told) {}

    private final Downlink downlink;
    private final Map<String, Watcher> watchers = new BoundedMap<>(20_000);
    private @Nullable Source source;

    public XcapDiffNotifier(Downlink downlink) {
        this.downlink = downlink;
    }

    /** Serves that source from now on. With null, subscriptions are dropped without a NOTIFY, and then refused. */
    public void serve(@Nullable Source documents) {
        source = documents;
        if (documents == null) {
            watchers.clear();
        }
    }

    public void subscribe(Incoming incoming, McDataId sender, List<Body> parts) throws Refusal, MalformedBodyException {
        Source served = Optional.ofNullable(source).orElseThrow(() -> new Refusal(SipResponse.of(489)));
        SipRequest request = incoming.request();
        String callId = request.header("Call-ID").orElse("");
        String to = request.header("To").orElse("");
        boolean ending = EntityTags.removes(request);
        SipResponse response = SipResponse.of(200)
                .with("Contact", "<" + Lab.PSI + ">")
                .with("Expires", Integer.toString(ending ? 0 : SECONDS));
        Call dialog;
        if (HeaderSyntax.parameter(to, "tag").isEmpty()) {
            String tag = HeaderSyntax.token();
            dialog = Call.answering(request, tag);
            response = response.with("To", to + ";tag=" + tag);
            for (String route : request.values("Record-Route")) {
                response = response.with("Record-Route", route);
            }
        } else {
            dialog = Optional.ofNullable(watchers.remove(callId))
                    .orElseThrow(() -> new Refusal(SipResponse.of(481)))
                    .dialog;
        }
        if (ending) {
            incoming.respond(response);
            send(new Watcher(dialog, incoming.flow(), sender, List.of(), Map.of()), served, "", false);
            return;
        }
        McDataId user = bearer(served, parts).user().orElse(sender);
        List<String> selectors = ResourceLists.parse(part(parts, Body.RESOURCE_LISTS));
        Watcher watcher = new Watcher(dialog, incoming.flow(), user, selectors, new HashMap<>());
        watchers.put(callId, watcher);
        incoming.respond(response);
        send(watcher, served, changes(watcher, served), true);
    }

    private static Bearer bearer(Source served, List<Body> parts) throws Refusal, MalformedBodyException {
        return McpttInfo.accessToken(part(parts, McpttInfo.CONTENT_TYPE))
                .flatMap(served.documents::bearer)
                .orElseThrow(() -> new Refusal(SipResponse.of(403)));
    }

    private static Body part(List<Body> parts, String type) throws Refusal {
        return parts.stream()
                .filter(part -> part.mediaType().equals(type))
                .findFirst()
                .orElseThrow(() -> Refusal.of(400, "there is no " + type + " part"));
    }

    /** Tells each subscriber what has changed since that subscriber's last NOTIFY. */
    public void notifyChanges() {
        Source served = source;
        if (served != null) {
            for (Watcher watcher : List.copyOf(watchers.values())) {
                String changes = changes(watcher, served);
                if (!changes.isEmpty()) {
                    send(watcher, served, changes, true);
                }
            }
        }
    }

    private static String changes(Watcher watcher, Source served) {
        Bearer bearer = new Bearer(Optional.of(watcher.user));
        StringBuilder xml = new StringBuilder();
        for (String selector : watcher.selectors) {
            String sel = " sel=\"" + escaped(selector) + "\"";
            Optional<McDataId> group = XcapPaths.groupOfKeys(selector);
            if (group.isEmpty()) {
                String tag = served.documents
                        .find(XcapPaths.decoded(selector))
                        .filter(document -> bearer.isAmong(document.readers()))
                        .map(ServedDocuments.Document::entityTag)
                        .orElse("");
                String before =
                        Optional.ofNullable(watcher.told.put(selector, tag)).orElse("");
                if (!tag.equals(before)) {
                    xml.append("<document" + sel + (before.isEmpty() ? "" : " previous-etag=\"" + before + "\"")
                            + (tag.isEmpty() ? "" : " new-etag=\"" + tag + "\"") + "/>");
                }
            } else if (served.documents
                    .members(group.get())
                    .filter(bearer::isAmong)
                    .isPresent()) {
                String version = served.keys.version(group.get());
                if (!version.equals(watcher.told.put(selector, version))) {
                    String keys = served.keys.element(group.get(), watcher.user);
                    xml.append("<element" + sel + (keys.isEmpty() ? " exists=\"false\">" : ">") + keys + "</element>");
                }
            }
        }
        return xml.toString();
    }

    private void send(Watcher watcher, Source served, String changes, boolean active) {
        String xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?><xcap-diff xmlns=\"urn:ietf:params:xml:ns:xcap-diff\""
                + " xcap-root=\"" + served.root + "/\">" + changes + "</xcap-diff>";
        watcher.dialog
                .inDialog("NOTIFY")
                .ifPresent(request -> downlink.request(
                        watcher.dialog.next(request.with("Event", "xcap-diff")
                                .with("Contact", "<" + Lab.PSI + ">")
                                .with(
                                        "Subscription-State",
                                        active ? "active;expires=" + SECONDS : "terminated;reason=timeout")
                                .with(Body.of(XcapDiff.CONTENT_TYPE, xml.getBytes(UTF_8)))),
                        watcher.flow,
                        answer -> {
                            if (!answer.isSuccess()) {
                                watchers.remove(watcher.dialog.callId(), watcher);
                            }
                        }));
    }

    /** Forgets a user's subscriptions without notifying the client. */
    public void forget(McDataId user) {
        watchers.values().removeIf(watcher -> watcher.user.equals(user));
    }
}
