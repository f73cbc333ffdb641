package io.mcdata.examples.console;

import com.formdev.flatlaf.FlatClientProperties;
import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.GridBagLayout;
import java.awt.GridLayout;
import java.util.List;
import java.util.function.Consumer;
import javax.swing.BorderFactory;
import javax.swing.Box;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JScrollPane;

/**
 * The standing emergency alerts, across the top of the window. Words and a warning sign carry the meaning, so the
 * banner does not depend on colour. The dispatcher cannot close the banner: it goes when the last alert ends.
 */
final class AlertBanner {
    private static final int ROW_HEIGHT = 62;

    /** Half a row shows that the list scrolls. */
    private static final int MAX_HEIGHT = 7 * ROW_HEIGHT / 2;

    private static final Color DETAIL = new Color(0xFFE3E0);

    final JPanel panel = Look.panel(new BorderLayout(), Look.ALARM, 0, 0);

    private final AlertBoard board;
    private final Consumer<McDataId> writeTo;
    private final JLabel heading = Look.label("", Color.WHITE, Font.BOLD, 18);
    private final JPanel rows = Look.panel(new GridLayout(0, 1), Look.ALARM_ROW, 0, 0);
    private final JScrollPane scroller = Look.scrolling(rows);

    AlertBanner(AlertBoard board, Consumer<McDataId> writeTo) {
        this.board = board;
        this.writeTo = writeTo;
        heading.setIcon(Look.warning(24, Color.WHITE, Look.ALARM));
        heading.setIconTextGap(14);
        heading.setBorder(BorderFactory.createEmptyBorder(8, 16, 8, 16));
        panel.add(heading, BorderLayout.NORTH);
        panel.add(scroller);
    }

    static String heading(int alerts) {
        return alerts == 1 ? "EMERGENCY ALERT" : alerts + " EMERGENCY ALERTS";
    }

    void refresh() {
        List<AlertBoard.Entry> entries = board.entries();
        heading.setText(heading(entries.size()));
        if (entries.size() > rows.getComponentCount()) {
            // The new alert is in the first row.
            scroller.getVerticalScrollBar().setValue(0);
        }
        rows.removeAll();
        entries.forEach(entry -> rows.add(row(entry)));
        scroller.setPreferredSize(new Dimension(0, Math.min(entries.size() * ROW_HEIGHT, MAX_HEIGHT)));
        panel.setVisible(!entries.isEmpty());
        panel.revalidate();
        panel.repaint();
    }

    private JPanel row(AlertBoard.Entry entry) {
        JPanel row = Look.panel(new BorderLayout(16, 0), Look.ALARM_ROW, 0, 0);
        row.setBorder(BorderFactory.createCompoundBorder(
                BorderFactory.createMatteBorder(0, 0, 1, 0, Look.ALARM),
                BorderFactory.createEmptyBorder(8, 54, 8, 16)));
        row.setPreferredSize(new Dimension(0, ROW_HEIGHT));
        JPanel who = twoLines(
                Look.label(Desk.name(entry.user()), Color.WHITE, Font.BOLD, 18),
                Look.label(
                        group(entry.alert) + ", since " + Look.CLOCK.format(entry.alert.time()),
                        DETAIL,
                        Font.PLAIN,
                        13));
        who.setPreferredSize(new Dimension(300, 0));
        row.add(who, BorderLayout.WEST);
        row.add(twoLines(
                Look.label(
                        entry.position().map(at -> "Raised at " + at).orElse("No position came with this alert"),
                        Color.WHITE,
                        Font.PLAIN,
                        14),
                status(entry)));
        row.add(buttons(entry), BorderLayout.EAST);
        return row;
    }

    private static String group(Alert alert) {
        return alert.isAdHoc()
                ? "Ad hoc group"
                : alert.group().map(group -> Desk.name(group) + " group").orElse("No group named");
    }

    private static JPanel twoLines(JLabel upper, JLabel lower) {
        JPanel lines = Look.panel(new GridLayout(0, 1), Look.ALARM_ROW, 0, 0);
        lines.add(upper);
        if (!lower.getText().isEmpty()) {
            lines.add(lower);
        }
        return lines;
    }

    private static JLabel status(AlertBoard.Entry entry) {
        String doubt = entry.alert
                .unverifiedSender()
                .map(sender -> "UNVERIFIED: sent by " + sender + ", not by the server.")
                .orElse(entry.isCertain() ? "" : "NOT CERTAIN: it may have ended.");
        String text = switch (entry.step) {
            case STANDING -> doubt;
            case CONFIRMING -> "End this alert for everyone in the group?";
            case ENDING -> "Asking the server to end it.";
            case NOT_ENDED -> ("NOT ENDED: " + entry.refusal + ". " + doubt).strip();
        };
        return text.isEmpty()
                ? Look.label(
                        entry.alert.information().or(entry.alert::organisation).orElse(""), DETAIL, Font.PLAIN, 13)
                : Look.label(text, Look.WAITING, Font.BOLD, 13);
    }

    /** The confirming button is not where "End alert" was, so a double click ends no alert. */
    private JPanel buttons(AlertBoard.Entry entry) {
        Box box = Box.createHorizontalBox();
        boolean confirming = entry.step == AlertBoard.Step.CONFIRMING;
        if (!entry.isCertain() && !confirming) {
            box.add(button("Dismiss", entry, () -> board.dismiss(entry)));
            box.add(Box.createHorizontalStrut(8));
        }
        box.add(
                confirming
                        ? button("Yes, end it", entry, () -> board.end(entry))
                        : button("Message", entry, () -> writeTo.accept(entry.user())));
        box.add(Box.createHorizontalStrut(8));
        JButton last = confirming
                ? button("Keep it", entry, () -> board.keep(entry))
                : button("End alert", entry, () -> board.askToEnd(entry));
        last.setEnabled(entry.step != AlertBoard.Step.ENDING);
        box.add(last);
        JPanel centred = Look.panel(new GridBagLayout(), Look.ALARM_ROW, 0, 0);
        centred.add(box);
        return centred;
    }

    private static JButton button(String text, AlertBoard.Entry entry, Runnable action) {
        JButton button = new JButton(text);
        button.getAccessibleContext().setAccessibleName(text + ": " + Desk.name(entry.user()));
        button.putClientProperty(
                FlatClientProperties.STYLE,
                "background: #FFFFFF; foreground: #5A1014; hoverBackground: #FFE3E0; focusedBackground: #FFE3E0;"
                        + " borderWidth: 0; minimumWidth: 112; minimumHeight: 32; font: bold");
        button.addActionListener(event -> action.run());
        return button;
    }
}
