package io.mcdata.examples.console;

import com.formdev.flatlaf.FlatClientProperties;
import io.mcdata.codec.DispositionType;
import io.mcdata.core.FileTransfer;
import io.mcdata.core.Message;
import io.mcdata.core.SendResult;
import io.mcdata.core.Urgency;
import java.awt.BorderLayout;
import java.awt.Dimension;
import java.awt.FlowLayout;
import java.awt.Font;
import java.util.Locale;
import javax.swing.Box;
import javax.swing.DefaultBoundedRangeModel;
import javax.swing.Icon;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JProgressBar;
import javax.swing.JTextArea;

/** One message in a conversation. */
final class Bubble {
    private static final int WIDTH = 400;

    private Bubble() {}

    static JPanel row(Desk desk, Desk.Line line) {
        Message message = line.message;
        JPanel bubble = Look.panel(new BorderLayout(0, 4), line.isOurs() ? Look.OURS : Look.THEIRS, 9, 12);
        bubble.putClientProperty(FlatClientProperties.STYLE, "arc: 16");
        bubble.add(heading(line), BorderLayout.NORTH);
        JTextArea text = new JTextArea(Look.plain(Desk.text(message)));
        text.setEditable(false);
        text.setOpaque(false);
        text.setBorder(null);
        text.setLineWrap(true);
        text.setWrapStyleWord(true);
        text.setForeground(Look.TEXT);
        text.setFont(text.getFont().deriveFont(14f));
        text.setSize(new Dimension(WIDTH, Short.MAX_VALUE));
        bubble.add(text);
        Box footing = footing(line);
        addFileControls(desk, line, footing);
        bubble.add(footing, BorderLayout.SOUTH);
        JPanel row = Look.panel(
                new FlowLayout(line.isOurs() ? FlowLayout.RIGHT : FlowLayout.LEFT, 0, 0), Look.BACKGROUND, 5, 16);
        row.add(bubble);
        return row;
    }

    private static Box heading(Desk.Line line) {
        Message message = line.message;
        Box heading = Box.createHorizontalBox();
        heading.add(Look.label(
                message.from().map(Desk::name).orElse("Unknown"),
                line.isOurs() ? Look.TEXT : message.from().map(Look::of).orElse(Look.TEXT),
                Font.BOLD,
                13));
        heading.add(Box.createHorizontalStrut(10));
        heading.add(Look.faint(Look.CLOCK.format(message.sentAt())));
        if (message.urgency().level() != Urgency.Level.NORMAL) {
            JLabel urgency = Look.label(
                    message.urgency().isEmergency() ? "EMERGENCY" : "IMMINENT PERIL", Look.BAD, Font.BOLD, 12);
            urgency.setIcon(Look.warning(14, Look.BAD, Look.BACKGROUND));
            heading.add(Box.createHorizontalStrut(10));
            heading.add(urgency);
        }
        heading.add(Box.createHorizontalGlue());
        if (message.protection().isEndToEnd()) {
            JLabel lock = Look.label(
                    message.protection().provenSender().isPresent() ? "sender verified" : "protected",
                    Look.GOOD,
                    Font.PLAIN,
                    12);
            lock.setIcon(Look.lock());
            heading.add(lock);
        }
        return heading;
    }

    private static Box footing(Desk.Line line) {
        Box footing = Box.createVerticalBox();
        line.message.position().ifPresent(at -> footing.add(Look.faint("at " + at)));
        line.marks.forEach((recipient, type) -> {
            JLabel mark = Look.faint(Desk.name(recipient) + ": "
                    + (type.isRead()
                            ? "read"
                            : type.name().replace("FILE_", "").replace('_', ' ').toLowerCase(Locale.ROOT)));
            boolean pending = type == DispositionType.FILE_ACCEPTED || type == DispositionType.FILE_DEFERRED;
            Icon icon = type.isDelivered()
                    ? Look.ticks(type.isRead() ? 2 : 1, type.isRead() ? Look.GOOD : Look.FAINT)
                    : Look.dot(pending ? Look.WAITING : Look.BAD);
            mark.setIcon(icon);
            mark.setIconTextGap(22 - icon.getIconWidth());
            footing.add(mark);
        });
        if (line.isOurs() && line.marks.isEmpty() && line.transfer == null) {
            boolean fine = line.result.isEmpty()
                    || line.result.equals(SendResult.accepted().toString());
            footing.add(Look.label(
                    line.result.isEmpty() ? "in the outbox" : line.result,
                    fine ? Look.WAITING : Look.BAD,
                    Font.PLAIN,
                    12));
        }
        return footing;
    }

    private static void addFileControls(Desk desk, Desk.Line line, Box footing) {
        Box controls = Box.createHorizontalBox();
        controls.setAlignmentX(0);
        FileTransfer transfer = line.transfer;
        if (transfer != null) {
            // It reads the transfer each time that it is painted.
            controls.add(new JProgressBar(new DefaultBoundedRangeModel() {
                @Override
                public int getValue() {
                    return (int) (100
                            * transfer.transferred()
                            / Math.max(1, transfer.size().orElse(Long.MAX_VALUE)));
                }
            }));
            addButton(controls, "Cancel", transfer::cancel);
        } else if (line.offer != null) {
            addButton(controls, "Download", () -> desk.download(line));
            addButton(controls, "Reject", () -> desk.reject(line));
        }
        if (!line.isOurs() && !line.result.isEmpty()) {
            JLabel result = Look.faint(line.result);
            result.setPreferredSize(new Dimension(WIDTH, 18));
            footing.add(result);
        }
        footing.add(controls);
    }

    private static void addButton(Box controls, String text, Runnable action) {
        JButton button = new JButton(text);
        button.addActionListener(event -> action.run());
        controls.add(button);
        controls.add(Box.createHorizontalStrut(8));
    }
}
