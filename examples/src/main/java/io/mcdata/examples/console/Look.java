package io.mcdata.examples.console;

import io.mcdata.core.McDataId;
import java.awt.BasicStroke;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Component;
import java.awt.Font;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.LayoutManager;
import java.awt.Polygon;
import java.awt.RenderingHints;
import java.awt.geom.Ellipse2D;
import java.awt.geom.RoundRectangle2D;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.swing.BorderFactory;
import javax.swing.Icon;
import javax.swing.JComponent;
import javax.swing.JLabel;
import javax.swing.JList;
import javax.swing.JPanel;
import javax.swing.JScrollPane;

/** Colours, labels and icons. */
final class Look {
    static final Color BACKGROUND = new Color(0x171B22);
    static final Color PANEL = new Color(0x20252E);
    static final Color THEIRS = new Color(0x2C333F);
    static final Color OURS = new Color(0x1F4673);
    static final Color TEXT = new Color(0xE8ECF2);
    static final Color FAINT = new Color(0x9AA5B5);
    static final Color GOOD = new Color(0x5BD68A);
    static final Color WAITING = new Color(0xF2C14E);
    static final Color BAD = new Color(0xFF7B72);
    static final Color ALARM = new Color(0xC4161C);
    static final Color ALARM_ROW = new Color(0x5A1014);
    static final DateTimeFormatter CLOCK =
            DateTimeFormatter.ofPattern("HH:mm:ss").withZone(ZoneId.systemDefault());

    private static final List<Color> UNITS = List.of(
            new Color(0xFF9F68), new Color(0x6CB6FF), new Color(0xD2A8FF), new Color(0x56D4DD), new Color(0xF778BA));

    private Look() {}

    static Color of(McDataId id) {
        return UNITS.get(
                Math.floorMod(id.canonical().chars().filter(Character::isDigit).sum() * 2 / 3, UNITS.size()));
    }

    /** Swing would render a text that starts with an html tag, and fetch its images. */
    static JLabel label(String text, Color colour, int style, float size) {
        JLabel label = new JLabel();
        label.putClientProperty("html.disable", true);
        label.setText(plain(text));
        label.setForeground(colour);
        label.setFont(label.getFont().deriveFont(style, size));
        return label;
    }

    static JLabel faint(String text) {
        return label(text, FAINT, Font.PLAIN, 12);
    }

    /** Without the characters that could reverse or hide what follows them. */
    static String plain(String text) {
        return text.replaceAll("[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069&&[^\\n]]", " ");
    }

    static JPanel panel(LayoutManager layout, Color background, int vertical, int horizontal) {
        JPanel panel = new JPanel(layout);
        panel.setBackground(background);
        panel.setBorder(BorderFactory.createEmptyBorder(vertical, horizontal, vertical, horizontal));
        return panel;
    }

    static JScrollPane scrolling(JComponent content) {
        JPanel top = panel(new BorderLayout(), BACKGROUND, 0, 0);
        top.add(content, BorderLayout.NORTH);
        JScrollPane pane = new JScrollPane(
                content instanceof JList ? content : top,
                JScrollPane.VERTICAL_SCROLLBAR_AS_NEEDED,
                JScrollPane.HORIZONTAL_SCROLLBAR_NEVER);
        pane.setBorder(null);
        pane.getVerticalScrollBar().setUnitIncrement(16);
        return pane;
    }

    static Graphics2D smooth(Graphics graphics) {
        Graphics2D g = (Graphics2D) graphics.create();
        g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        g.setRenderingHint(RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
        return g;
    }

    static Icon lock() {
        return new Drawn(12, 14, GOOD, g -> {
            g.drawRoundRect(3, 1, 6, 9, 6, 6);
            g.fillRoundRect(1, 6, 10, 8, 3, 3);
        });
    }

    static Icon dot(Color colour) {
        return new Drawn(10, 14, colour, g -> g.fillOval(0, 2, 10, 10));
    }

    /** A triangle with an exclamation mark. */
    static Icon warning(int size, Color colour, Color mark) {
        return new Drawn(size, size, colour, g -> {
            g.scale(size / 24.0, size / 24.0);
            Polygon triangle = new Polygon(new int[] {12, 23, 1}, new int[] {2, 22, 22}, 3);
            g.fill(triangle);
            g.draw(triangle);
            g.setColor(mark);
            g.fill(new RoundRectangle2D.Double(10.5, 8, 3, 8, 2, 2));
            g.fill(new Ellipse2D.Double(10.4, 17.3, 3.2, 3.2));
        });
    }

    /** One for delivered, two for read. */
    static Icon ticks(int count, Color colour) {
        return new Drawn(
                6 + 5 * count,
                14,
                colour,
                g -> IntStream.range(0, count)
                        .forEach(n ->
                                g.drawPolyline(new int[] {5 * n, 5 * n + 3, 5 * n + 9}, new int[] {8, 11, 3}, 3)));
    }

    private record Drawn(int getIconWidth, int getIconHeight, Color colour, Consumer<Graphics2D> shape)
            implements Icon {
        @Override
        public void paintIcon(Component component, Graphics graphics, int x, int y) {
            Graphics2D g = smooth(graphics);
            g.translate(x, y);
            g.setColor(colour);
            g.setStroke(new BasicStroke(1.6f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
            shape.accept(g);
            g.dispose();
        }
    }
}
