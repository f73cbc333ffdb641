package io.mcdata.cli.internal.options;

import static java.util.Objects.requireNonNull;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.codec.FileMetadata;
import io.mcdata.core.FileData;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.internal.fd.FileSender;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code send} that are for a file or a session. */
public final class FileFlags {
    @Option(names = "--file", paramLabel = "PATH", description = "Send this file. TEXT is then its description.")
    public @Nullable String file;

    @Option(names = "--mandatory", description = "Have the file downloaded without asking the user.")
    boolean mandatory;

    @Option(names = "--msrp", description = "Send the file by MSRP, not through the content server.")
    boolean msrp;

    @Option(names = "--session", description = "Open an SDS session for the message.")
    public boolean session;

    @Option(names = "--priority", paramLabel = "N", description = "The priority to ask for the session, 0 to 255.")
    @Nullable
    String priority;

    @Option(names = "--emergency", description = "Start the session as an emergency.")
    boolean emergency;

    @Option(names = "--imminent-peril", description = "Start a group's session in imminent peril.")
    boolean imminentPeril;

    public void check(boolean hasPayloads, boolean toGroup) {
        if ((emergency || imminentPeril) && !session) {
            throw CommandFailure.usage(
                    "--emergency and --imminent-peril need --session; to raise an alert, use 'mcdata alert'");
        }
        if (imminentPeril && (emergency || !toGroup)) {
            throw CommandFailure.usage("--imminent-peril needs --group, and does not go with --emergency");
        }
        if (file == null && (mandatory || msrp)) {
            throw CommandFailure.usage("--mandatory and --msrp need --file");
        }
        if (file != null && (hasPayloads || session)) {
            throw CommandFailure.usage("--file goes alone, or with a TEXT that describes it");
        }
        if (priority != null && !session) {
            throw CommandFailure.usage("--priority needs --session");
        }
    }

    /**
     * Describes the file to send. The checks repeat the client's, so that a mistake shows before the client connects.
     */
    public FileData file(ShortData.Builder address, @Nullable String description, boolean secure) {
        Path path = OptionParsers.of("--file", requireNonNull(file), unused -> Path.of(requireNonNull(file)));
        FileData data = (secure ? address.secure() : address).file(path);
        FileSender.describe(data.path(), FileMetadata.builder()).ifPresent(why -> {
            throw CommandFailure.badInput("cannot read " + why);
        });
        if (secure) {
            FileSender.tooLargeToProtect(data.path().toFile().length()).ifPresent(why -> {
                throw CommandFailure.badInput("not sent: " + why);
            });
        }
        data = description == null ? data : data.withDescription(description);
        data = mandatory ? data.withMandatoryDownload() : data;
        return msrp ? data.withMsrp() : data;
    }

    public SessionRequest session(ShortData data) {
        String target = data.target().toString();
        SessionRequest plain = data.isGroup()
                ? SessionRequest.toGroup(target)
                : data.isToAlias() ? SessionRequest.toAlias(target) : SessionRequest.to(target);
        SessionRequest request = data.fromAlias().map(plain::withFromAlias).orElse(plain);
        request = priority == null
                ? request
                : request.withPriority(OptionParsers.of("--priority", priority, n -> OptionParsers.number(n, 0, 255)));
        if (emergency || imminentPeril) {
            request = request.withUrgency(emergency ? Urgency.Level.EMERGENCY : Urgency.Level.IMMINENT_PERIL);
        }
        return data.isSecure() ? request.withProtection() : request;
    }
}
