package io.mcdata.tests.alerts;

import static io.mcdata.tests.alerts.AlertEvents.ANN;
import static io.mcdata.tests.alerts.AlertEvents.BEN;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.Alert;
import io.mcdata.core.GroupState;
import io.mcdata.core.McDataId;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a client does with alerts and group states that do not come from its server. */
class AlertOriginTest extends AlertExampleFixture {
    private static final String STATE = "procedure-examples/group-emergency-state-down.sip";
    private static final McDataId EVE = McDataId.of("sip:eve@example.org");

    private static UnaryOperator<String> from(McDataId sender) {
        return text -> text.replace("Identity: <sip:mcdata@example.org", "Identity: <" + sender);
    }

    @Test
    void anAlertIsShownWithItsSenderUntilTheServerRepeatsIt() throws Exception {
        connectAs(BEN);

        assertThat(send(ALERT, from(EVE))).isEqualTo(200);
        send(ALERT);

        assertThat(events.alert().unverifiedSender()).contains(EVE);
        assertThat(events.alert().unverifiedSender()).isEmpty();
        assertThat(inbox.problem().detail()).contains(EVE.toString(), "serverIdentity");
    }

    @Test
    void aStrangersRepeatIsShownButChangesNothing() throws Exception {
        connectAs(BEN);
        send(ALERT);
        Alert verified = events.alert();

        send(ALERT, from(EVE));

        assertThat(events.alert().unverifiedSender()).contains(EVE);
        assertThat(client.alerts().standing()).containsExactly(verified);
    }

    @Test
    void aStrangersCancellationOnlyRaisesDoubtButAUserEndsTheirOwnAlert() throws Exception {
        connectAs(BEN);
        send(ALERT);
        events.alert();

        send(CANCEL, from(EVE));

        assertThat(events.alert()).matches(Alert::isActive).matches(Alert::isDoubtful);
        assertThat(inbox.problem().detail()).contains(EVE.toString(), "doubtful");
        send(CANCEL, from(ANN));
        assertThat(events.alert().endedBy()).contains(ANN);
    }

    @Test
    void aNamedIdentityCountsAsTheServer() throws Exception {
        McDataId controller = McDataId.of("sip:controller@example.org");
        builder.serverIdentity(controller.toString());
        connectAs(BEN);

        send(ALERT, from(controller));
        send(CANCEL, from(controller));

        assertThat(events.alert().unverifiedSender()).isEmpty();
        assertThat(events.alert().state()).isEqualTo(Alert.State.CANCELLED);
    }

    @Test
    void aStrangerStartsAStateButNeitherEndsNorLowersIt() throws Exception {
        connectAs(BEN);
        send(STATE, from(EVE));
        assertThat(AlertEvents.take(events.states).unverifiedSender()).contains(EVE);
        send(STATE);

        send(STATE, text -> from(EVE).apply(text).replace(">true<", ">false<"));
        send(STATE, text -> from(EVE).apply(text).replace("emergency-ind", "imminentperil-ind"));

        assertThat(client.alerts().groupStates())
                .singleElement()
                .matches(GroupState::isEmergency)
                .matches(GroupState::isDoubtful)
                .matches(state -> state.unverifiedSender().isEmpty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"alert-receipt-down.sip", "alert-area-down.sip"})
    void aStrangersReceiptOrAreaNoticeIsRefused(String name) throws Exception {
        connectAs(name.contains("receipt") ? ANN : BEN);

        assertThat(send("procedure-examples/" + name, from(EVE))).isEqualTo(403);

        assertThat(inbox.problem().detail()).contains("from " + EVE + " is refused");
        assertThat(events.areas).isEmpty();
    }
}
