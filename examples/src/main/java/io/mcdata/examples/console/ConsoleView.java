package io.mcdata.examples.console;

import com.formdev.flatlaf.FlatClientProperties;
import io.mcdata.core.McDataId;
import io.mcdata.core.Message;
import io.mcdata.core.Metrics;
import io.mcdata.core.ShortData;
import io.mcdata.sip.ClientState;
import java.awt.BorderLayout;
import java.awt.Color;
import java.awt.Dimension;
import java.awt.Font;
import java.awt.GridLayout;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import javax.swing.DefaultListModel;
import javax.swing.JButton;
import javax.swing.JCheckBox;
import javax.swing.JFileChooser;
import javax.swing.JLabel;
import javax.swing.JList;
import javax.swing.JPanel;
import javax.swing.JPopupMenu;
import javax.swing.JScrollPane;
import javax.swing.JTextField;
import javax.swing.SwingUtilities;
import org.jspecify.annotations.Nullable;

/** The window's contents: the alerts, the conversations, the open one with its compose line, and the units. */
final class ConsoleView {
    final JPanel root = Look.panel(new BorderLayout(), Look.BACKGROUND, 0, 0);

    private final Desk desk;
    private final DefaultListModel<UUID> ids = new DefaultListModel<>();
    private final JList<UUID> list = new JList<>(ids);
    private final BubbleColumn thread = new BubbleColumn();
    private final JScrollPane scroller = Look.scrolling(thread.box);
    private final JLabel title = Look.label(" ", Look.TEXT, Font.BOLD, 16);
    private final JLabel state = Look.label("", Look.TEXT, Font.PLAIN, 13);
    private final JLabel counts = Look.faint("");
    private final JTextField input = new JTextField();
    private final JButton attach = new JButton("Attach");
    private final JCheckBox protect = new JCheckBox("Protect");
    private final UnitsPanel unitsPanel;
    private @Nullable UUID open;

    /** Set while the first message of a new conversation is being written. */
    private @Nullable Supplier<ShortData.Builder> draft;

    private boolean refreshing;

    ConsoleView(Desk desk, McDataId group, List<McDataId> units) {
        this.desk = desk;
        unitsPanel = new UnitsPanel(desk, units);
        AlertBanner banner = new AlertBanner(desk.alerts, unit -> compose(Desk.name(unit), () -> ShortData.to(unit)));
        JPanel bar = Look.panel(new BorderLayout(24, 0), Look.THEIRS, 10, 16);
        bar.add(Look.label("Fire control", Look.TEXT, Font.BOLD, 16), BorderLayout.WEST);
        bar.add(state);
        bar.add(counts, BorderLayout.EAST);
        JPanel top = Look.panel(new BorderLayout(), Look.BACKGROUND, 0, 0);
        top.add(bar, BorderLayout.NORTH);
        top.add(banner.panel);
        root.add(top, BorderLayout.NORTH);
        root.add(conversations(group, units), BorderLayout.WEST);
        root.add(conversation());
        root.add(unitsPanel.panel, BorderLayout.EAST);
        desk.onMessages = this::showMessages;
        desk.onStatus = this::showStatus;
        desk.alerts.onChange(() -> {
            banner.refresh();
            showStatus();
        });
        banner.refresh();
        showMessages();
    }

    private JPanel conversations(McDataId group, List<McDataId> units) {
        JPopupMenu targets = new JPopupMenu();
        targets.add(Desk.name(group) + " (group)")
                .addActionListener(event -> compose(Desk.name(group) + " (group)", () -> ShortData.toGroup(group)));
        units.forEach(unit -> targets.add(Desk.name(unit))
                .addActionListener(event -> compose(Desk.name(unit), () -> ShortData.to(unit))));
        JButton create = new JButton("New");
        create.addActionListener(event -> targets.show(create, 0, create.getHeight()));
        JPanel head = Look.panel(new BorderLayout(), Look.PANEL, 12, 16);
        head.add(Look.label("CONVERSATIONS", Look.FAINT, Font.BOLD, 11));
        head.add(create, BorderLayout.EAST);
        list.setBackground(Look.PANEL);
        list.setCellRenderer((source, id, index, selected, focused) ->
                summary(desk.conversations.getOrDefault(id, List.of()), selected));
        list.addListSelectionListener(event -> {
            if (!refreshing && list.getSelectedValue() != null) {
                open = list.getSelectedValue();
                draft = null;
                protect.setSelected(false);
                SwingUtilities.invokeLater(this::showMessages);
            }
        });
        JPanel side = Look.panel(new BorderLayout(), Look.PANEL, 0, 0);
        side.add(head, BorderLayout.NORTH);
        side.add(Look.scrolling(list));
        side.setPreferredSize(new Dimension(280, 0));
        return side;
    }

    private static JPanel summary(List<Desk.Line> lines, boolean selected) {
        JPanel cell = Look.panel(new BorderLayout(8, 3), selected ? Look.OURS : Look.PANEL, 10, 16);
        if (!lines.isEmpty()) {
            Message last = lines.get(lines.size() - 1).message;
            long unread = lines.stream().filter(line -> line.unread).count();
            JLabel preview = Look.faint(Desk.text(last).replaceAll("\\R", " "));
            preview.setIcon(last.protection().isEndToEnd() ? Look.lock() : null);
            cell.add(Look.label(Desk.title(last), Look.TEXT, Font.BOLD, 14));
            cell.add(Look.label(unread == 0 ? "" : unread + " new", Look.WAITING, Font.BOLD, 12), BorderLayout.EAST);
            cell.add(preview, BorderLayout.SOUTH);
        }
        cell.setPreferredSize(new Dimension(100, cell.getPreferredSize().height));
        return cell;
    }

    private JPanel conversation() {
        JButton send = new JButton("Send");
        send.putClientProperty(FlatClientProperties.STYLE, "background: #2F6FBF; foreground: #FFFFFF; borderWidth: 0");
        send.addActionListener(event -> send());
        input.addActionListener(event -> send());
        input.putClientProperty(
                FlatClientProperties.STYLE, "margin: 7,10,7,10; background: #171B22; foreground: #E8ECF2");
        protect.setOpaque(false);
        JPanel buttons = Look.panel(new GridLayout(1, 3, 8, 0), Look.PANEL, 0, 0);
        attach.addActionListener(event -> attach());
        buttons.add(protect);
        buttons.add(attach);
        buttons.add(send);
        JPanel composer = Look.panel(new BorderLayout(10, 0), Look.PANEL, 12, 16);
        composer.add(input);
        composer.add(buttons, BorderLayout.EAST);
        JPanel head = Look.panel(new BorderLayout(), Look.BACKGROUND, 14, 16);
        head.add(title);
        JPanel centre = Look.panel(new BorderLayout(), Look.BACKGROUND, 0, 1);
        centre.add(head, BorderLayout.NORTH);
        centre.add(scroller);
        centre.add(composer, BorderLayout.SOUTH);
        return centre;
    }

    private void compose(String name, Supplier<ShortData.Builder> target) {
        open = null;
        draft = target;
        showMessages();
        title.setText(Look.plain("New message to " + name));
        input.requestFocusInWindow();
    }

    private List<Desk.Line> openLines() {
        return open == null ? List.of() : desk.conversations.getOrDefault(open, List.of());
    }

    private void send() {
        if (!input.getText().isBlank()) {
            send(data -> desk.send(data.text(input.getText())));
        }
    }

    /** What has been typed becomes the file's description. */
    private void attach() {
        JFileChooser chooser = new JFileChooser();
        if (chooser.showOpenDialog(root) == JFileChooser.APPROVE_OPTION) {
            send(data -> desk.attach(data, chooser.getSelectedFile().toPath(), input.getText()));
        }
    }

    private void send(Function<ShortData.Builder, UUID> content) {
        List<Desk.Line> lines = openLines();
        if (draft == null && lines.isEmpty()) {
            return;
        }
        try {
            ShortData.Builder data = draft != null
                    ? draft.get()
                    : lines.get(lines.size() - 1).message.reply();
            open = content.apply(protect.isSelected() ? data.secure() : data);
            draft = null;
            input.setText("");
        } catch (IllegalArgumentException | IllegalStateException e) {
            desk.notice = String.valueOf(e.getMessage());
        }
        showMessages();
    }

    private void showMessages() {
        refreshing = true;
        ids.clear();
        desk.conversations.keySet().forEach(id -> ids.add(0, id));
        list.setSelectedValue(open, true);
        refreshing = false;
        List<Desk.Line> lines = openLines();
        thread.show(desk, lines);
        boolean locked = !lines.isEmpty()
                && lines.get(lines.size() - 1).message.protection().isEndToEnd();
        if (open != null && !lines.isEmpty()) {
            desk.read(open);
            title.setText(Look.plain(Desk.title(lines.get(0).message)));
        } else if (draft == null) {
            title.setText("Choose a conversation, or start a new one");
        }
        // A reply to a protected message is always protected.
        protect.setSelected(locked || protect.isSelected());
        protect.setEnabled(!locked);
        input.setEnabled(draft != null || !lines.isEmpty());
        attach.setEnabled(input.isEnabled());
        input.putClientProperty(FlatClientProperties.PLACEHOLDER_TEXT, draft != null ? "Message" : "Reply");
        SwingUtilities.invokeLater(() -> scroller.getVerticalScrollBar().setValue(Integer.MAX_VALUE));
        showStatus();
    }

    private void showStatus() {
        ClientState now = desk.client.state();
        Color colour = now.isOnline() ? Look.GOOD : now.phase() == ClientState.Phase.OFFLINE ? Look.BAD : Look.WAITING;
        String groups = now.groups().entrySet().stream()
                .map(group -> "   |   " + Desk.name(group.getKey()) + " group: "
                        + group.getValue().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining());
        state.setIcon(Look.dot(colour));
        state.setText(now.phase().name().charAt(0)
                + now.phase().name().substring(1).toLowerCase(Locale.ROOT)
                + now.cause().map(cause -> ": " + cause).orElse("")
                + groups
                + (desk.notice.isEmpty() ? "" : "   |   " + desk.notice));
        Metrics metrics = desk.client.metrics();
        counts.setText("sent " + metrics.accepted() + "    received " + metrics.received() + "    outbox "
                + metrics.outboxDepth());
        unitsPanel.refresh();
        root.repaint();
    }
}
