package io.mcdata.cli.internal.io;

import io.mcdata.core.FileStop;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.ReleaseNotice;
import io.mcdata.core.Urgency;
import io.mcdata.sip.AffiliationCommand;
import io.mcdata.sip.Regroup;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;

/** Prints positions and the server's other notices: as lines for people, or as JSON. */
public final class NoticePrinter {
    private final Terminal terminal;
    private final boolean json;

    public NoticePrinter(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
    }

    public void location(McDataId user, Optional<Location> location) {
        print(
                with(event("location").put("from", user), location),
                user + location.map(at -> " is at " + describe(at)).orElse(" gives no position"));
    }

    static Json with(Json object, Optional<Location> location) {
        return object.put("latitude", location.map(at -> at.position().latitude()))
                .put("longitude", location.map(at -> at.position().longitude()))
                .put("time", location.flatMap(Location::time))
                .put(
                        "altitude",
                        location.flatMap(at -> at.altitude().stream().boxed().findFirst()))
                .put(
                        "accuracy",
                        location.flatMap(at -> at.accuracy().stream().boxed().findFirst()));
    }

    static String describe(Location location) {
        return location.position()
                + (location.accuracy().isPresent()
                        ? ", within " + Math.round(location.accuracy().getAsDouble()) + " m"
                        : "")
                + (location.altitude().isPresent()
                        ? ", altitude " + location.altitude().getAsInt() + " m"
                        : "")
                + location.time().map(time -> ", as of " + time).orElse("");
    }

    /** Prints that a session has begun as an emergency or in imminent peril, or that its level has changed. */
    public void sessionUrgency(Optional<McDataId> from, Optional<McDataId> group, Urgency urgency) {
        boolean urgent = urgency.level() != Urgency.Level.NORMAL;
        print(
                EventPrinter.with(event("session").put("from", from).put("group", group), urgency),
                (urgent ? "!!! " + urgency.toString().toUpperCase(Locale.ROOT) + ": " : "back to normal: ")
                        + "the session with " + EventPrinter.name(group.or(() -> from)));
    }

    public void regroup(Regroup regroup) {
        List<McDataId> members = regroup.groups().isEmpty() ? regroup.users() : regroup.groups();
        print(
                event("regroup")
                        .put("group", regroup.temporaryGroup())
                        .put("active", !regroup.isRemoved())
                        .put("groups", regroup.groups())
                        .put("users", regroup.users())
                        .put("preconfiguredGroup", regroup.preconfiguredGroup()),
                "regroup: the temporary group " + regroup.temporaryGroup()
                        + (regroup.isRemoved() ? " is removed" : " is created" + listed(" from ", members)));
    }

    public void affiliationCommand(AffiliationCommand command, boolean accepted) {
        print(
                event("affiliationCommand")
                        .put("from", command.from())
                        .put("affiliate", command.affiliate())
                        .put("deaffiliate", command.deaffiliate())
                        .put("accepted", accepted),
                "affiliation command from " + EventPrinter.name(command.from())
                        + listed("; join ", command.affiliate()) + listed("; leave ", command.deaffiliate())
                        + (accepted ? "; accepted" : "; not carried out"));
    }

    private static String listed(String lead, List<McDataId> ids) {
        return ids.isEmpty() ? "" : ids.stream().map(McDataId::toString).collect(Collectors.joining(", ", lead, ""));
    }

    /** Prints the server's warning that it is about to release a session. */
    public void sessionRelease(McDataId peerOrGroup, ReleaseNotice notice) {
        release(
                event("release").put("session", peerOrGroup).put("messageId", null),
                "the session with " + peerOrGroup,
                notice);
    }

    /** Prints the server's warning that it is about to stop a file. */
    public void fileRelease(Message file, ReleaseNotice notice) {
        release(
                event("release").put("session", null).put("messageId", file.messageId()),
                "the file of " + file,
                notice);
    }

    private void release(Json object, String what, ReleaseNotice notice) {
        print(
                object.put("reason", notice.reason()),
                "the server is about to release " + what
                        + notice.reason().map(reason -> ": " + reason).orElse(""));
    }

    public void fileStop(FileStop stop) {
        print(
                event("fileStop")
                        .put("conversationId", stop.conversationId())
                        .put("messageId", stop.messageId())
                        .put("stopped", stop.isStopped())
                        .put("reason", stop.reason()),
                stop.toString());
    }

    /** Prints the outcome of a withdrawal. Except in JSON, a failure is left for the error line. */
    public void withdrawal(Message file, FileWithdrawal withdrawal) {
        if (json || withdrawal.isWithdrawn()) {
            print(
                    EventPrinter.with(event("withdrawal"), withdrawal.request())
                            .put("conversationId", file.conversationId())
                            .put("messageId", file.messageId())
                            .put("outcome", withdrawal.outcome()),
                    "withdrawn: " + file);
        }
    }

    private static Json event(String name) {
        return new Json().put("event", name);
    }

    private void print(Json object, String line) {
        terminal.print(json ? object.toString() : line);
    }
}
