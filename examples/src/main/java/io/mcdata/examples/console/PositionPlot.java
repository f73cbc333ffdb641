package io.mcdata.examples.console;

import io.mcdata.codec.Position;
import io.mcdata.core.McDataId;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.swing.JComponent;

/** The units' last positions, their trails and the places of the alerts, north up, on a scale that fits them all. */
final class PositionPlot extends JComponent {
    private static final long serialVersionUID = 1;
    private static final double METRES_PER_DEGREE = 111_195;
    private static final int ALERT_RADIUS = 22;

    private final transient Map<McDataId, Deque<Position>> trails;
    private final transient AlertBoard alerts;

    PositionPlot(Map<McDataId, Deque<Position>> trails, AlertBoard alerts) {
        this.trails = trails;
        this.alerts = alerts;
    }

    @Override
    protected void paintComponent(Graphics graphics) {
        Graphics2D g = Look.smooth(graphics);
        g.setColor(Look.BACKGROUND);
        g.fillRoundRect(0, 0, getWidth(), getHeight(), 12, 12);
        List<Position> all = Stream.concat(
                        trails.values().stream().flatMap(Deque::stream),
                        alerts.entries().stream().flatMap(alert -> alert.position().stream()))
                .toList();
        if (!all.isEmpty()) {
            DoubleSummaryStatistics north =
                    all.stream().mapToDouble(Position::latitude).summaryStatistics();
            DoubleSummaryStatistics east =
                    all.stream().mapToDouble(Position::longitude).summaryStatistics();
            double narrowing = Math.cos(Math.toRadians(north.getAverage()));
            double pixelsPerDegree = Math.min(
                    fit(getWidth(), (east.getMax() - east.getMin()) * narrowing),
                    fit(getHeight(), north.getMax() - north.getMin()));
            grid(g, pixelsPerDegree / METRES_PER_DEGREE);
            Function<Position, Point2D.Double> place = at -> new Point2D.Double(
                    getWidth() / 2.0
                            + (at.longitude() - (east.getMin() + east.getMax()) / 2) * narrowing * pixelsPerDegree,
                    getHeight() / 2.0 - (at.latitude() - (north.getMin() + north.getMax()) / 2) * pixelsPerDegree);
            trails.forEach((unit, trail) -> unit(
                    g,
                    unit,
                    trail.stream().map(place).toList(),
                    alerts.entries().stream()
                            .filter(alert -> alert.user().equals(unit))
                            .flatMap(alert -> alert.position().stream())
                            .anyMatch(at -> place.apply(at).distance(place.apply(trail.getLast())) < ALERT_RADIUS)));
            // The alerts are painted last, so that no unit hides an alert.
            alerts.entries().forEach(alert -> alert.position().ifPresent(at -> alert(g, alert, place.apply(at))));
        }
        g.dispose();
    }

    /** Returns the pixels per degree at which a span of at least 500 m fits, with a margin for the names. */
    private static double fit(int pixels, double degrees) {
        return Math.max(40, pixels - 140) / Math.max(degrees, 500 / METRES_PER_DEGREE);
    }

    /** Paints a warning sign in a ring. The ring of an alert that is no longer certain is dashed. */
    private void alert(Graphics2D g, AlertBoard.Entry alert, Point2D.Double at) {
        int x = (int) at.x;
        int y = (int) at.y;
        Ellipse2D ring = new Ellipse2D.Double(x - ALERT_RADIUS, y - ALERT_RADIUS, 2 * ALERT_RADIUS, 2 * ALERT_RADIUS);
        g.setColor(alert.isCertain() ? Look.ALARM : Look.ALARM_ROW);
        g.fill(ring);
        g.setColor(Color.WHITE);
        g.setStroke(new BasicStroke(
                2, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, alert.isCertain() ? null : new float[] {5, 4}, 0));
        g.draw(ring);
        Look.warning(24, Color.WHITE, Look.ALARM).paintIcon(this, g, x - 12, y - 15);
        g.setFont(getFont().deriveFont(Font.BOLD, 12f));
        String text = Look.plain((alert.isCertain() ? "ALERT " : "ALERT? ") + Desk.name(alert.user()));
        int width = g.getFontMetrics().stringWidth(text) + 14;
        int left = Math.max(0, Math.min(x - width / 2, getWidth() - width));
        g.fillRoundRect(left, y + ALERT_RADIUS + 4, width, 20, 8, 8);
        g.setColor(Look.ALARM_ROW);
        g.drawString(text, left + 7, y + ALERT_RADIUS + 19);
    }

    private void grid(Graphics2D g, double pixelsPerMetre) {
        long metres = 125;
        while (metres * pixelsPerMetre < 40) {
            metres *= 2;
        }
        int step = (int) (metres * pixelsPerMetre);
        g.setColor(Look.PANEL.brighter());
        for (int at = step / 2; at < Math.max(getWidth(), getHeight()); at += step) {
            g.drawLine(at, 0, at, getHeight());
            g.drawLine(0, at, getWidth(), at);
        }
        g.setColor(Look.FAINT);
        g.setFont(getFont().deriveFont(11f));
        g.drawString("North is up. A square is " + metres + " m.", 10, getHeight() - 10);
    }

    /** Paints a trail and its end. A unit that is under the sign of its own alert is named by that sign. */
    private void unit(Graphics2D g, McDataId unit, List<Point2D.Double> points, boolean underSign) {
        Color colour = Look.of(unit);
        Path2D trail = new Path2D.Double();
        trail.moveTo(points.get(0).x, points.get(0).y);
        points.forEach(point -> trail.lineTo(point.x, point.y));
        g.setColor(new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), 110));
        g.setStroke(new BasicStroke(2.5f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
        g.draw(trail);
        int x = (int) trail.getCurrentPoint().getX();
        int y = (int) trail.getCurrentPoint().getY();
        g.fillOval(x - 10, y - 10, 20, 20);
        g.setColor(colour);
        g.fillOval(x - 5, y - 5, 10, 10);
        if (underSign) {
            return;
        }
        g.setFont(getFont().deriveFont(Font.BOLD, 12f));
        String name = Look.plain(Desk.name(unit));
        g.drawString(name, x - g.getFontMetrics().stringWidth(name) / 2, y - 16);
    }
}
