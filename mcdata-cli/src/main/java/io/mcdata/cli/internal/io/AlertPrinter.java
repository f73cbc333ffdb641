package io.mcdata.cli.internal.io;

import io.mcdata.core.Alert;
import io.mcdata.core.AreaNotice;
import io.mcdata.core.GroupState;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.StoredAlert;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Prints alerts, the emergency states of groups and area notices: as lines for people, or as JSON. A peer's text is
 * always indented, so only the command can start a line with the marks of an emergency.
 */
public final class AlertPrinter {
    private static final String MARKS = "!!! ";

    private final Terminal terminal;
    private final boolean json;

    public AlertPrinter(Terminal terminal, boolean json) {
        this.terminal = terminal;
        this.json = json;
    }

    /** Prints an alert. Stderr gets it too if a script may filter stdout, or if stdout is closed. */
    public void alert(Alert alert) {
        if (json) {
            note(alert);
        }
        print(alert);
        if (!json && terminal.out.checkError()) {
            note(alert);
        }
    }

    /** Prints an alert to stdout alone. */
    public void print(Alert alert) {
        terminal.print(json ? List.of(toJson(alert).toString()) : describe(alert));
    }

    /** Writes an alert to stderr, for a command whose stdout is for something else. */
    public void note(Alert alert) {
        describe(alert).forEach(terminal::note);
    }

    /** Prints what became of the command's own alert or cancellation. A failure's words are left for the error line. */
    public void sent(Alert alert, SendResult result, boolean receipt) {
        if (json) {
            terminal.print(EventPrinter.with(toJson(alert), result)
                    .put("receipt", receipt)
                    .toString());
        } else if (result.isAccepted()) {
            terminal.print("accepted: " + (alert.isActive() ? "" : "the cancellation of ") + "the emergency alert"
                    + whose(alert)
                    + alert.location().map(at -> ", at " + at.position()).orElse(""));
        }
    }

    public void stored(StoredAlert stored) {
        Alert alert = stored.alert();
        List<String> lines = new ArrayList<>();
        lines.add(MARKS + alert.time() + " EMERGENCY ALERT" + whose(alert) + ", alert #" + stored.sequence());
        lines.addAll(details(alert));
        lines.add("  " + words(alert.state())
                + alert.endedBy().map(user -> " by " + user).orElse("")
                + alert.endedAt().map(time -> " at " + time).orElse(""));
        terminal.print(
                json
                        ? List.of(toJson(alert)
                                .put("event", "storedAlert")
                                .put("from", alert.from())
                                .put("originatedBy", null)
                                .put("sequence", stored.sequence())
                                .toString())
                        : lines);
    }

    private static List<String> describe(Alert alert) {
        if (!alert.isActive()) {
            return List.of(alert.endedAt().orElse(alert.time()) + " the emergency alert" + whose(alert) + " is "
                    + words(alert.state())
                    + alert.endedBy().map(user -> " by " + user).orElse(""));
        }
        List<String> lines = new ArrayList<>();
        lines.add(MARKS + alert.time() + " EMERGENCY ALERT" + whose(alert)
                + (alert.state() == Alert.State.ACTIVE ? "" : " (" + words(alert.state()) + ")")
                + remarks(alert.isRepeat(), alert.isDoubtful()));
        lines.addAll(details(alert));
        return lines;
    }

    private static List<String> details(Alert alert) {
        List<String> lines = new ArrayList<>();
        lines.add(
                alert.location().map(at -> "  at " + NoticePrinter.describe(at)).orElse("  no position"));
        alert.unverifiedSender().ifPresent(sender -> lines.add("  not from the server, but sent by " + sender));
        alert.organisation().ifPresent(name -> lines.add("  organisation: " + name));
        alert.information().stream().flatMap(String::lines).forEach(line -> lines.add("  | " + line));
        return lines;
    }

    private static String whose(Alert alert) {
        return " of " + alert.from()
                + alert.fromAlias().map(alias -> " as " + alias).orElse("")
                + alert.group()
                        .map(group -> (alert.isAdHoc() ? " in ad hoc group " : " in ") + group)
                        .orElse("");
    }

    private static String remarks(boolean repeat, boolean doubtful) {
        return doubtful ? " (it may have ended)" : repeat ? " (repeated)" : "";
    }

    private static String words(Enum<?> value) {
        return value.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** As on the wire, {@code from} is who acts, and {@code originatedBy} is set if the alert was another user's. */
    private static Json toJson(Alert alert) {
        McDataId actor = alert.endedBy().orElse(alert.from());
        Json object = new Json()
                .put("event", "alert")
                .put("from", actor)
                .put("group", alert.group())
                .put("active", alert.isActive())
                .put("originatedBy", Optional.of(alert.from()).filter(user -> !user.equals(actor)));
        return NoticePrinter.with(object, alert.location())
                .put("user", alert.from())
                .put("state", alert.state())
                .put("raisedAt", alert.time())
                .put("endedAt", alert.endedAt())
                .put("endedBy", alert.endedBy())
                .put("fromAlias", alert.fromAlias())
                .put("organisation", alert.organisation())
                .put("information", alert.information())
                .put("adHoc", alert.isAdHoc())
                .put("repeat", alert.isRepeat())
                .put("doubtful", alert.isDoubtful())
                .put("unverifiedSender", alert.unverifiedSender());
    }

    public void groupState(GroupState state) {
        print(
                new Json()
                        .put("event", "groupState")
                        .put("from", state.from())
                        .put("group", state.group())
                        .put("emergency", state.isEmergency())
                        .put("imminentPeril", state.isImminentPeril())
                        .put("repeat", state.isRepeat())
                        .put("doubtful", state.isDoubtful())
                        .put("unverifiedSender", state.unverifiedSender()),
                describe(state));
    }

    /** Writes a group's state to stderr, for a command whose stdout is for something else. */
    public void note(GroupState state) {
        terminal.note(describe(state));
    }

    private static String describe(GroupState state) {
        return (state.isEmergency() || state.isImminentPeril()
                        ? MARKS + words(state.level()).toUpperCase(Locale.ROOT) + " in " + state.group()
                        : state.group() + " is back to normal")
                + state.from().map(user -> ", from " + user).orElse("")
                + state.unverifiedSender()
                        .map(sender -> " (not from the server, but sent by " + sender + ")")
                        .orElse("")
                + remarks(state.isRepeat(), state.isDoubtful());
    }

    public void area(AreaNotice notice) {
        print(
                new Json()
                        .put("event", "area")
                        .put("kind", notice.kind())
                        .put("inside", notice.isInside())
                        .put("group", notice.group()),
                (notice.isInside() ? "entered " : "left ")
                        + (notice.kind() == AreaNotice.Kind.ALERT_AREA
                                ? "an emergency alert area"
                                : "the area of "
                                        + notice.group().map(McDataId::toString).orElse("a group")));
    }

    private void print(Json object, String line) {
        terminal.print(json ? object.toString() : line);
    }
}
