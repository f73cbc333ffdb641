package io.mcdata.tests.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.core.ShortData;
import io.mcdata.core.Urgency;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SessionRequest;
import io.mcdata.sip.XmlProtection;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SettingsInForceTest extends OperatorFixture {
    private static final String PRIORITY = "<emergency-resource-priority><resource-priority-namespace>mcpttp"
            + "</resource-priority-namespace><resource-priority-priority>%s</resource-priority-priority>"
            + "</emergency-resource-priority></on-network>";

    @Test
    void theDocumentsFillInWhatNobodyGave() throws Exception {
        startOperator(it -> it.maxPayloadSize(600).xmlProtection(XmlProtection.BOTH));
        RecordedEvents ben = connect(builder(BEN));
        RecordedEvents ann = build(builder(ANN));
        assertThat(settings(ann))
                .contains("max-payload = 1000 (default)")
                .anyMatch(line -> line.startsWith("xml-protection = both (UE initial configuration, "));

        ann.client.connect();
        ann.client.send(ShortData.to(BEN).text("x".repeat(601)).build());

        assertThat(ben.message().text()).contains("x".repeat(601));
        assertThat(count("MESSAGE")).isZero();
        assertThat(settings(ann))
                .contains(
                        "psi = sip:mcdata@example.org (UE initial configuration, MCData-Service-Details/Server-URI)",
                        "gms = sip:gms@example.org (UE initial configuration, GMS-URI)",
                        "max-payload = 600 (service configuration, max-payload-size-sds-cplane-bytes)",
                        "xml-protection = both (service configuration, signalling-protection)",
                        "content-server = " + lab.contentServer() + " (user profile, MCDataContentServerURI)",
                        "alert-group = none (default)",
                        "protect-media of " + FIRE + " = true (group document, mcdata-protect-media)");
    }

    @Test
    void aValueGivenByHandWins() throws Exception {
        startOperator(it -> it);
        documents.editServiceConfiguration(
                xml -> xml.replaceAll("cplane-bytes>\\d+", "cplane-bytes>10").replace(">false<", ">true<"));
        RecordedEvents ben = connect(builder(BEN).xmlProtection(XmlProtection.NONE));
        RecordedEvents ann = connect(builder(ANN)
                .maxPayloadSize(1000)
                .xmlProtection(XmlProtection.NONE)
                .userProfileIndex(1));

        ann.client.send(ShortData.to(BEN).text("x".repeat(601)).build());

        assertThat(ben.message().text()).hasSize(601);
        assertThat(count("INVITE")).isZero();
        assertThat(received).noneMatch(request -> request.contains("EncryptedData"));
        assertThat(settings(ann))
                .contains(
                        "max-payload = 1000 (given by hand)",
                        "xml-protection = none (given by hand)",
                        "user-profile-index = 1 (given by hand)");
    }

    @Test
    void aChangedPriorityAppliesWhileTheClientRuns() throws Exception {
        startOperator(it -> it);
        documents.editServiceConfiguration(xml -> xml.replace("</on-network>", PRIORITY.formatted("1&#10;Evil: 1")));
        RecordedEvents ann = connect(builder(ANN));
        await(ann, () -> ann.client.state().isOnline());
        assertThat(settings(ann)).contains("emergency-priority = none (default)");

        documents.editServiceConfiguration(xml -> xml.replace("</on-network>", PRIORITY.formatted("15")));
        await(ann, () -> settings(ann).stream().anyMatch(line -> line.startsWith("emergency-priority = mcpttp.15")));
        ann.client
                .openSession(SessionRequest.to(BEN).withUrgency(Urgency.Level.EMERGENCY))
                .opened()
                .get(30, TimeUnit.SECONDS);

        assertThat(received).anyMatch(request -> request.contains("\r\nResource-Priority: mcpttp.15\r\n"));
        assertThat(ann.problems)
                .filteredOn(problem -> problem.detail().contains("emergency-resource-priority"))
                .hasSize(1);
    }

    @Test
    void anAlertGoesToTheProfilesGroupAndIsNeverRefusedLocally() throws Exception {
        startOperator(it -> it);
        documents.editUserProfile(
                ANN,
                xml -> withImplicitAffiliations(xml, "")
                        .replace(
                                "</Common>",
                                "<GroupEmergencyAlert><entry><uri-entry>" + FIRE
                                        + "</uri-entry></entry></GroupEmergencyAlert></Common>"));
        documents.editGroup(FIRE, xml -> xml.replace("this-group>true", "this-group>false"));
        RecordedEvents ann = connect(builder(ANN));

        assertThat(ann.client
                        .alerts()
                        .raise()
                        .result()
                        .get(30, TimeUnit.SECONDS)
                        .isAccepted())
                .isTrue();
        assertThat(ann.client.alerts().standing())
                .singleElement()
                .extracting(alert -> alert.group().orElseThrow())
                .isEqualTo(McDataId.of(FIRE));

        ann.client.alerts().setDefaultGroup(McDataId.of("sip:police@example.org"));
        assertThat(settings(ann)).contains("alert-group = sip:police@example.org (given by hand)");
    }

    @Test
    void aStatusThatTheGroupDoesNotListIsDiscardedUnlessGivenByHand() throws Exception {
        startOperator(it -> it.requireAffiliation(false));
        documents.editGroup(
                FIRE,
                xml -> xml.replace(
                        "</list-service>",
                        "<gi:mcdata-enhanced-status-operational-values><gi:status><gi:id>1</gi:id></gi:status>"
                                + "</gi:mcdata-enhanced-status-operational-values></list-service>"));
        RecordedEvents ben = connect(builder(BEN));
        RecordedEvents cat = connect(builder(CAT).enhancedStatuses(FIRE, Set.of(2)));
        RecordedEvents ann = connect(builder(ANN));

        SentMessage unlisted = ann.client.send(ShortData.toGroup(FIRE).status(2).build());
        SentMessage listed = ann.client.send(ShortData.toGroup(FIRE).status(1).build());

        assertThat(ben.message().messageId()).isEqualTo(listed.message().messageId());
        assertThat(cat.message().messageId()).isEqualTo(unlisted.message().messageId());
    }

    @Test
    void aGroupThatTheApplicationDroppedIsNotJoinedAgain() throws Exception {
        startOperator(it -> it);
        connectInGroup(BEN);
        RecordedEvents ann = connectInGroup(ANN);
        assertThat(ann.client.state().groups()).containsEntry(McDataId.of(FIRE), Membership.ACTIVE);

        ann.client.deaffiliate(FIRE);
        await(ann, () -> ann.client.state().groups().isEmpty());

        assertThat(result(ann.client.send(ShortData.toGroup(FIRE).text("Gate 2").build())))
                .isInstanceOfSatisfying(
                        SendResult.Refused.class,
                        refused -> assertThat(refused.warning().orElseThrow().code())
                                .isEqualTo(120));
    }
}
