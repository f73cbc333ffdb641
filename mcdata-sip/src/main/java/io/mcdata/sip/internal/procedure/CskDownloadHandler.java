package io.mcdata.sip.internal.procedure;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.Problem;
import io.mcdata.core.internal.csk.CskDownload;
import io.mcdata.mime.Body;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Answers the MESSAGE in which the server sends a new CSK (TS 24.282 7.2.5). */
public record CskDownloadHandler(
        ClientSettings settings, CskDownload downloads, BiConsumer<Problem.Kind, String> problems)
        implements MessageHandler {
    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        List<Body> keys = parts.content().bodies(Body.MIKEY);
        return keys.size() == 1
                && parts.content().bodies(Body.SIGNALLING).isEmpty()
                && CskDownload.isOne(keys.get(0).content());
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) {
        if (downloads.isBusy()) {
            incoming.respond(SipResponse.of(486).with("Retry-After", "1"));
            problems.accept(Problem.Kind.TURNED_AWAY, "a CSK download, because too many wait to be checked");
            return;
        }
        List<String> servers = Stream.concat(
                        Stream.of(settings.psi().toString()),
                        Stream.ofNullable(settings.signOn().cskRecipient()))
                .distinct()
                .toList();
        downloads
                .receive(parts.content().bodies(Body.MIKEY).get(0).content(), servers)
                .whenComplete((done, thrown) -> {
                    if (thrown == null) {
                        incoming.respond(SipResponse.of(200));
                        return;
                    }
                    incoming.respond(SipResponse.of(488)
                            .withWarning("mcdata", "136 authentication of the MIKEY-SAKKE I_MESSAGE failed"));
                    problems.accept(
                            Problem.Kind.SECURITY,
                            "a CSK download is refused: "
                                    + requireNonNullElse(thrown.getCause(), thrown)
                                            .getMessage());
                });
    }
}
