package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.io.AlertPrinter;
import io.mcdata.cli.internal.io.NoticePrinter;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.sip.McDataClient;

/** Connects a client's alerts and notices to the command's output. */
final class NoticeListeners {
    private NoticeListeners() {}

    /** Prints everything that is not a message, a file or a session. None of it counts towards a limit. */
    static void printAll(McDataClient client, ClientOptions options, boolean acceptsAffiliationCommands) {
        AlertPrinter alerts = options.alerts();
        NoticePrinter notices = options.notices();
        client.alerts().onAlert(alerts::alert);
        client.alerts().onGroupState(alerts::groupState);
        client.alerts().onAreaNotice(alerts::area);
        client.locations().onReport(report -> notices.location(report.user(), report.location()));
        client.groups().onRegroup(notices::regroup);
        client.groups().onAffiliationCommand(command -> {
            if (acceptsAffiliationCommands) {
                command.accept();
            }
            notices.affiliationCommand(command, acceptsAffiliationCommands);
        });
        client.onFileStop(notices::fileStop);
    }

    /** The server takes an alert as delivered whichever command is running, so every command shows others' alerts. */
    static void noteAlerts(McDataClient client, ClientOptions options) {
        AlertPrinter alerts = options.alerts();
        client.alerts().onAlert(alert -> {
            if (!alert.isOwn()) {
                alerts.note(alert);
            }
        });
        client.alerts().onGroupState(alerts::note);
    }
}
