package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.io.AlertPrinter;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.io.Csv;
import io.mcdata.cli.internal.io.EventPrinter;
import io.mcdata.cli.internal.io.Terminal;
import io.mcdata.cli.internal.options.ClientFlags;
import io.mcdata.cli.internal.settings.LayeredSettings;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.McDataId;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredAlert;
import io.mcdata.core.StoredMessage;
import io.mcdata.store.SqliteStore;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code history} command, which lists and exports the store and never writes to the store. */
@Command(
        name = "history",
        sortOptions = false,
        customSynopsis = "mcdata history --store FILE [OPTIONS]",
        description = "List, filter and export stored messages and alerts, oldest first.",
        footer = {
            "",
            "Example:",
            "  mcdata history --store shift.db --group sip:fire@example.org --since 2026-01-31T06:00 --csv"
        })
public final class HistoryCommand implements Callable<Integer> {
    private static final int PAGE_OCTETS = 4 << 20;

    @Option(names = "--store", paramLabel = "FILE", description = "The store. Or set MCDATA_STORE, or use a profile.")
    @Nullable
    String store;

    @Option(names = "--profile", paramLabel = "FILE", description = "A profile that names the store.")
    @Nullable
    String profile;

    @Option(names = "--peer", paramLabel = "ID", description = "What this user sent, and what was sent to them alone.")
    @Nullable
    String peer;

    @Option(names = "--group", paramLabel = "ID", description = "This group's messages.")
    @Nullable
    String group;

    @Option(names = "--conversation", paramLabel = "UUID", description = "This conversation.")
    @Nullable
    String conversation;

    @Option(
            names = "--since",
            paramLabel = "TIME",
            description = "Stored at this time or later: ISO 8601, in UTC unless it has an offset.")
    @Nullable
    String since;

    @Option(names = "--until", paramLabel = "TIME", description = "Stored before this time.")
    @Nullable
    String until;

    @Option(names = "--text", paramLabel = "WORDS", description = "Whose text holds these words, in any letter case.")
    @Nullable
    String text;

    @Option(names = "--alerts", description = "List only the emergency alerts.")
    boolean alertsOnly;

    @Option(names = "--limit", paramLabel = "N", description = "At most N messages. The default is all.")
    @Nullable
    String limit;

    @Option(names = "--newest-first", description = "Start with the latest.")
    boolean newestFirst;

    @Option(
            names = "--after",
            paramLabel = "SEQUENCE",
            description = "Only those after this sequence number, for paging.")
    @Nullable
    String after;

    @Option(names = "--before", paramLabel = "SEQUENCE", description = "Only those before it.")
    @Nullable
    String before;

    @Option(
            names = "--verify",
            description = "First check the file's structure. That cannot show a changed text or a missing message.")
    boolean verify;

    @Option(names = "--csv", description = "Print CSV that is safe to open in a spreadsheet.")
    boolean csv;

    @Option(names = "--json", description = "Print one JSON object a line.")
    boolean json;

    private final Terminal terminal;

    public HistoryCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws StoreException {
        if (csv && json) {
            throw CommandFailure.usage("give --csv or --json, not both");
        } else if (alertsOnly && (conversation != null || text != null)) {
            throw CommandFailure.usage("--conversation and --text find messages, so they do not go with --alerts");
        }
        Map<String, String> flags = new HashMap<>();
        Optional.ofNullable(store).ifPresent(value -> flags.put("store", value));
        Optional.ofNullable(profile).ifPresent(value -> flags.put("profile", value));
        Path file = new LayeredSettings(flags, terminal.environment, ClientFlags.names())
                .required("store")
                .path();
        HistoryQuery.Builder query = query();
        long left = limit == null
                ? Long.MAX_VALUE
                : OptionParsers.of("--limit", limit, n -> OptionParsers.number(n, 1, Integer.MAX_VALUE));
        try (SqliteStore opened = SqliteStore.openReadOnly(file)) {
            if (verify) {
                opened.verify();
            }
            if (alertsOnly) {
                printAlerts(new AlertHistory(opened.alerts(), query.build()), left);
            } else {
                AlertHistory alerts = alertsAmongMessages(opened, query.build());
                printMessages(opened, query, left, alerts);
                printAlerts(alerts, Long.MAX_VALUE);
            }
        }
        return 0;
    }

    /** Alerts have sequence numbers and columns of their own, so a page or a table of messages only points to them. */
    private AlertHistory alertsAmongMessages(SqliteStore opened, HistoryQuery query) throws StoreException {
        boolean wanted = conversation == null && text == null && after == null && before == null;
        AlertHistory alerts = new AlertHistory(opened.alerts().filter(any -> wanted), query);
        if ((csv || limit != null) && alerts.hasNext()) {
            terminal.note("there are emergency alerts too; --alerts lists them");
            return new AlertHistory(Optional.empty(), query);
        }
        return alerts;
    }

    private void printMessages(SqliteStore opened, HistoryQuery.Builder first, long most, AlertHistory alerts)
            throws StoreException {
        if (csv) {
            terminal.out.print(Csv.HEADER);
        }
        HistoryQuery.Builder query = first;
        long left = most;
        while (left > 0 && !terminal.out.checkError()) {
            List<StoredMessage> page =
                    opened.history(query.limit((int) Math.min(left, 200)).build());
            if (page.isEmpty()) {
                return;
            }
            for (StoredMessage stored : page) {
                while (alerts.hasNextAheadOf(stored.storedAt())) {
                    print(alerts.next());
                }
                print(stored);
            }
            left -= page.size();
            long last = page.get(page.size() - 1).sequence();
            query = newestFirst ? query.before(last) : query.after(last);
            if (left == 0 && !opened.history(query.limit(1).build()).isEmpty()) {
                noteMore(last);
            }
        }
    }

    private void printAlerts(AlertHistory alerts, long most) throws StoreException {
        if (csv && alertsOnly) {
            terminal.out.print(Csv.ALERT_HEADER);
        }
        for (long left = most; left > 0 && alerts.hasNext() && !terminal.out.checkError(); left--) {
            StoredAlert alert = alerts.next();
            print(alert);
            if (left == 1 && alerts.hasNext()) {
                noteMore(alert.sequence());
            }
        }
    }

    private void noteMore(long last) {
        terminal.note("there are more; continue with " + (newestFirst ? "--before " : "--after ") + last);
    }

    private void print(StoredAlert stored) {
        if (csv) {
            terminal.out.print(Csv.row(stored));
        } else {
            new AlertPrinter(terminal, json).stored(stored);
        }
    }

    private HistoryQuery.Builder query() {
        HistoryQuery.Builder query = HistoryQuery.builder().maxOctets(PAGE_OCTETS);
        OptionParsers.ifGiven("--peer", peer, value -> query.peer(McDataId.of(value)));
        OptionParsers.ifGiven("--group", group, value -> query.group(McDataId.of(value)));
        OptionParsers.ifGiven("--conversation", conversation, value -> query.conversation(OptionParsers.uuid(value)));
        OptionParsers.ifGiven("--since", since, value -> query.since(OptionParsers.time(value)));
        OptionParsers.ifGiven("--until", until, value -> query.until(OptionParsers.time(value)));
        OptionParsers.ifGiven("--text", text, query::text);
        OptionParsers.ifGiven("--after", after, value -> query.after(OptionParsers.sequence(value)));
        OptionParsers.ifGiven("--before", before, value -> query.before(OptionParsers.sequence(value)));
        return newestFirst ? query.newestFirst() : query;
    }

    private void print(StoredMessage stored) {
        if (csv) {
            terminal.out.print(Csv.row(stored));
        } else {
            new EventPrinter(terminal, json).stored(stored);
        }
    }
}
