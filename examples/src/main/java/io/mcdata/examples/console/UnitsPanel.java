package io.mcdata.examples.console;

import io.mcdata.codec.Position;
import io.mcdata.core.McDataId;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.GridLayout;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;

/** The side of the window that shows where the units are, and has the button that locates them. */
final class UnitsPanel {
    final JPanel panel = Look.panel(new BorderLayout(0, 12), Look.PANEL, 12, 16);

    private final Desk desk;
    private final List<McDataId> units;
    private final JPanel roster = Look.panel(new GridLayout(0, 1), Look.PANEL, 0, 0);

    UnitsPanel(Desk desk, List<McDataId> units) {
        this.desk = desk;
        this.units = units;
        JButton locate = new JButton("Locate units");
        locate.addActionListener(event -> desk.locator.locate(units));
        JPanel head = Look.panel(new BorderLayout(), Look.PANEL, 0, 0);
        head.add(Look.label("LAST POSITIONS", Look.FAINT, Font.BOLD, 11));
        head.add(locate, BorderLayout.EAST);
        panel.add(head, BorderLayout.NORTH);
        panel.add(new PositionPlot(desk.trails, desk.alerts));
        panel.add(roster, BorderLayout.SOUTH);
        panel.setPreferredSize(new Dimension(400, 0));
    }

    void refresh() {
        roster.removeAll();
        Stream.concat(units.stream(), desk.trails.keySet().stream()).distinct().forEach(unit -> roster.add(row(unit)));
        roster.revalidate();
    }

    private JPanel row(McDataId unit) {
        JLabel name = Look.label(Desk.name(unit), Look.TEXT, Font.BOLD, 13);
        name.setIcon(desk.alerts.hasAlert(unit) ? Look.warning(14, Look.BAD, Color.BLACK) : Look.dot(Look.of(unit)));
        name.setIconTextGap(20 - name.getIcon().getIconWidth());
        name.setPreferredSize(new Dimension(110, name.getPreferredSize().height));
        Deque<Position> trail = desk.trails.get(unit);
        JPanel row = Look.panel(new BorderLayout(6, 0), Look.PANEL, 4, 0);
        row.add(name, BorderLayout.WEST);
        row.add(Look.faint(desk.locator.outcome(unit)));
        row.add(Look.faint(trail == null ? "position unknown" : trail.getLast().toString()), BorderLayout.EAST);
        return row;
    }
}
