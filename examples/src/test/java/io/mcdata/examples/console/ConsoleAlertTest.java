package io.mcdata.examples.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.Location;
import io.mcdata.core.McDataId;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabBuilder;
import java.awt.Component;
import java.awt.Container;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.swing.JButton;
import javax.swing.JLabel;
import javax.swing.SwingUtilities;
import javax.swing.plaf.basic.BasicHTML;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The console's own components against the lab, read and clicked as a dispatcher would. No window is opened. */
class ConsoleAlertTest {
    private static final McDataId GROUP = McDataId.of(Lab.EVERYONE);
    private static final Location MILL_LANE = Location.of(51.5072, -0.1276);

    private final List<McDataClient> clients = new ArrayList<>();
    private final AtomicInteger alarms = new AtomicInteger();
    private Lab lab;
    private McDataClient engine;
    private McDataClient ladder;
    private Desk desk;
    private ConsoleView view;

    private static <T> T onUi(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, SwingUtilities::invokeLater).join();
    }

    private void open(LabBuilder settings) throws Exception {
        lab = settings.requireAffiliation(true).start();
        McDataClient control = lab.client(DispatcherConsole.SELF)
                .callbackExecutor(SwingUtilities::invokeLater)
                .build();
        engine = lab.client("sip:engine7@example.org").build();
        ladder = lab.client("sip:ladder2@example.org").build();
        desk = onUi(() -> new Desk(control, List.of(), SwingUtilities::invokeLater));
        view = onUi(() -> {
            desk.alerts.onNewAlert = alarms::incrementAndGet;
            return new ConsoleView(desk, GROUP, List.of(engine.id(), ladder.id()));
        });
        clients.addAll(List.of(control, engine, ladder));
        for (McDataClient client : clients) {
            client.affiliate(GROUP);
            client.connect();
            await().until(() -> client.state().groups().get(GROUP) == Membership.ACTIVE);
        }
    }

    @AfterEach
    void close() {
        clients.forEach(McDataClient::close);
        lab.close();
    }

    private static Stream<Component> visible(Component parent) {
        return Stream.concat(
                Stream.of(parent),
                Stream.of(parent instanceof Container container ? container.getComponents() : new Component[0])
                        .filter(Component::isVisible)
                        .flatMap(ConsoleAlertTest::visible));
    }

    private <T> Stream<T> visible(Class<T> type) {
        return visible(view.root).filter(type::isInstance).map(type::cast);
    }

    private String screen() {
        return onUi(() -> visible(JLabel.class).map(JLabel::getText).collect(Collectors.joining("\n")));
    }

    private void awaitWords(String... words) {
        await().untilAsserted(() -> assertThat(screen()).contains(words));
    }

    private void click(String name) {
        onUi(() -> {
            visible(JButton.class)
                    .filter(button -> name.equals(button.getAccessibleContext().getAccessibleName()))
                    .findFirst()
                    .orElseThrow()
                    .doClick(0);
            return name;
        });
    }

    private long alarmPixelsInPlot() {
        return onUi(() -> {
            PositionPlot plot = visible(PositionPlot.class).findFirst().orElseThrow();
            BufferedImage image = new BufferedImage(300, 300, BufferedImage.TYPE_INT_RGB);
            plot.setSize(300, 300);
            plot.paintComponent(image.createGraphics());
            return Arrays.stream(image.getRGB(0, 0, 300, 300, null, 0, 300))
                    .filter(pixel -> pixel == Look.ALARM.getRGB())
                    .count();
        });
    }

    @Test
    void showsSeveralAlertsInWordsAndEndsOnlyTheOneThatIsConfirmed() throws Exception {
        open(Lab.builder());
        assertThat(screen()).doesNotContain("EMERGENCY");

        ladder.alerts().raise(GROUP);
        awaitWords("EMERGENCY ALERT", "Ladder 2\nAll group, since ", "No position came with this alert");
        assertThat(alarmPixelsInPlot()).isZero();
        engine.alerts().raise(GROUP, MILL_LANE);
        awaitWords("2 EMERGENCY ALERTS", "Engine 7\nAll group, since ", "Raised at 51.507");
        assertThat(alarmPixelsInPlot()).isGreaterThan(500);
        assertThat(alarms).hasValue(2);

        click("End alert: Ladder 2");
        click("Keep it: Ladder 2");
        click("End alert: Engine 7");
        click("Yes, end it: Engine 7");

        awaitWords("The alert of Engine 7 was ended by Control", "\nEMERGENCY ALERT\n");
        await().untilAsserted(() -> assertThat(engine.alerts().standing())
                .singleElement()
                .matches(alert -> alert.from().equals(ladder.id())));
        assertThat(alarmPixelsInPlot()).isZero();
        ladder.alerts().cancel(GROUP);
        awaitWords("The alert of Ladder 2 was ended by Ladder 2");
        assertThat(screen()).doesNotContain("EMERGENCY");
    }

    @Test
    void anAlertThatTheDispatcherMayNotEndStaysWithTheRefusal() throws Exception {
        open(Lab.builder().alertCancellers("sip:chief@example.org"));
        engine.alerts().raise(GROUP, MILL_LANE);
        awaitWords("EMERGENCY ALERT");

        click("End alert: Engine 7");
        click("Yes, end it: Engine 7");

        awaitWords("EMERGENCY ALERT", "NOT ENDED: refused: 403");
    }

    @Test
    void anAlertThatEndedDuringAGapIsMarkedAndCanBeDismissed() throws Exception {
        open(Lab.builder());
        engine.alerts().raise(GROUP, MILL_LANE);
        awaitWords("EMERGENCY ALERT");
        desk.client.deaffiliate(GROUP);
        await().until(() -> !desk.client.state().groups().containsKey(GROUP));
        // The answer to this request follows the de-affiliation on the same connection.
        desk.client.locations().locate(engine.id()).join();
        engine.alerts().cancel(GROUP).result().join();
        desk.client.affiliate(GROUP);

        awaitWords("EMERGENCY ALERT", "NOT CERTAIN");
        click("Dismiss: Engine 7");

        await().untilAsserted(() -> assertThat(screen()).doesNotContain("EMERGENCY"));
        assertThat(alarms).hasValue(1);
    }

    @Test
    void locatesTheUnitsAndSaysWhoGaveNoPosition() throws Exception {
        open(Lab.builder());
        engine.locations().share(MILL_LANE);

        click("Locate units");

        awaitWords("Engine 7\nlocated\n51.507", "Ladder 2\ngave no position\nposition unknown");
    }

    @Test
    void aPeersTextInAnAlertIsNeverHtml() throws Exception {
        open(Lab.builder());
        engine.alerts().raise(GROUP);
        awaitWords("EMERGENCY ALERT");

        onUi(() -> {
            AlertBoard.Entry entry = desk.alerts.entries().get(0);
            entry.alert =
                    entry.alert.toBuilder().organisation("<html><b>Fire\u202e").build();
            desk.alerts.keep(entry);
            return entry;
        });

        assertThat(screen()).contains("<html><b>Fire ");
        assertThat(onUi(() -> visible(JLabel.class)
                        .filter(label -> label.getClientProperty(BasicHTML.propertyKey) != null)
                        .toList()))
                .isEmpty();
    }
}
