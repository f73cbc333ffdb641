package io.mcdata.testkit.internal.check;

import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.ShortData;
import io.mcdata.security.internal.xml.PartSignatures;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.Documents;
import io.mcdata.sip.GroupDocument;
import io.mcdata.sip.Setting;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.wire.SipMessage;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testkit.Scenario;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Plays the scenarios about an operator's documents and keys. Those about documents need no SIP. */
record OperatorScenarios(TestUsers users) {
    static final String DOCUMENT_ADVICE =
            "Check the XCAP root, its server's CA, and that the token has the scope for this document.";

    String serviceConfiguration() throws ScenarioEnded {
        requireCurrent(status("service configuration"));
        return "it sets XML protection to " + setting("xml-protection") + ", and the payload limit to "
                + setting("max-payload");
    }

    String userProfile() throws ScenarioEnded {
        requireCurrent(status("user profile"));
        return "the number of its groups is "
                + documents().userProfile().orElseThrow().groups().size();
    }

    String ueConfiguration() throws ScenarioEnded {
        DocumentStatus status = status("UE configuration");
        if (status.state() == DocumentStatus.State.ABSENT) {
            throw ScenarioEnded.skip("the server has none for this device, so no limit applies");
        }
        requireCurrent(status);
        return "it was read";
    }

    String groupDocument() throws ScenarioEnded {
        McDataId group = users.group();
        if (documents().userProfile().isEmpty()) {
            throw ScenarioEnded.skip("without the user profile, the user's groups are not known");
        }
        ScenarioEnded.unless(
                documents().userProfile().orElseThrow().groups().stream()
                        .anyMatch(listed -> listed.id().equals(group)),
                "the user profile does not list " + group,
                "Ask the operator to add both users to the group.");
        requireCurrent(status("group document of " + group));
        GroupDocument document = documents().group(group.toString()).orElseThrow();
        ScenarioEnded.unless(
                document.maySendShortData(),
                "it forbids " + users.first.client.id() + " to send short data",
                "Ask the operator for mcdata-allow-transmit-data-in-this-group.");
        return document.members()
                .map(members -> "the number of its members is " + members.size())
                .orElse("it was read, without its members");
    }

    private Documents documents() throws ScenarioEnded {
        return users.fetchDocuments();
    }

    private DocumentStatus status(String name) throws ScenarioEnded {
        return documents().statuses().stream()
                .filter(status -> status.name().equals(name))
                .findFirst()
                .orElseThrow(() -> ScenarioEnded.skip("the client did not ask for the " + name));
    }

    private static void requireCurrent(DocumentStatus status) throws ScenarioEnded {
        ScenarioEnded.unless(
                status.state() == DocumentStatus.State.CURRENT,
                status.failure().orElse("there is no " + status.name() + " at " + status.url()),
                DOCUMENT_ADVICE);
    }

    private String setting(String name) {
        return users.first.client.settings().stream()
                .filter(setting -> setting.name().equals(name))
                .map(Setting::value)
                .findFirst()
                .orElse("none");
    }

    /** A client gets its keys before it connects, so any sign-on that has come further has shown that the KMS works. */
    String kms() throws ScenarioEnded {
        if (setting("kms").equals("none")) {
            throw ScenarioEnded.skip("no KMS is named");
        }
        users.signOn(Scenario.KMS);
        return "got keys from " + setting("kms");
    }

    String xmlProtection() throws ScenarioEnded {
        users.signOn(Scenario.XML_PROTECTION);
        XmlProtection wanted = XmlProtection.valueOf(setting("xml-protection").toUpperCase(Locale.ROOT));
        if (wanted == XmlProtection.NONE) {
            throw ScenarioEnded.skip("XML protection is switched off");
        }
        CheckedExchange.of(
                users.first,
                users.second,
                ShortData.to(users.second.client.id()).text("This is a test"));
        String request = users.second.seen(SipPacket.class).stream()
                .filter(packet -> !packet.isSent())
                .map(packet -> packet.bytes().toUtf8())
                .filter(text -> text.startsWith("MESSAGE "))
                .reduce("", (earlier, later) -> later);
        String advice = "The server must protect its XML with the client's CSK, as its service configuration says.";
        ScenarioEnded.unless(
                !wanted.encrypts() || request.contains("EncryptedData"), "the server's XML is not encrypted", advice);
        ScenarioEnded.unless(
                !wanted.signs() || request.contains(PartSignatures.MEDIA_TYPE),
                "the server's XML is not signed",
                advice);
        return "the server took the CSK, and protected its XML as well (" + setting("xml-protection") + ")";
    }

    String xcapDiff() throws ScenarioEnded {
        users.signOn(Scenario.XCAP_DIFF);
        TestUser user = users.first;
        user.await(() -> Optional.of(user.subscriptions())
                .filter(all -> !subscribes(all).isEmpty()
                        && subscribes(all).stream()
                                .allMatch(each -> isNotified(each, all)
                                        || refusal(each, all).isPresent())));
        List<SipMessage> all = user.subscriptions();
        if (subscribes(all).isEmpty()) {
            throw ScenarioEnded.skip("the client has not subscribed to any document");
        }
        for (SipRequest subscribe : subscribes(all)) {
            ScenarioEnded.unless(
                    isNotified(subscribe, all),
                    "the SUBSCRIBE to " + subscribe.uri() + " got "
                            + refusal(subscribe, all).orElse("no NOTIFY"),
                    "Check the PSI of the CMS and GMS-URI. Without this, changes are polled and no group key comes.");
        }
        return "each subscription was notified";
    }

    private static List<SipRequest> subscribes(List<SipMessage> all) {
        return all.stream()
                .filter(message -> message.startLine().startsWith("SUBSCRIBE ")
                        && message.header("Event").orElse("").startsWith("xcap-diff"))
                .map(SipRequest.class::cast)
                .toList();
    }

    private static boolean isNotified(SipRequest subscribe, List<SipMessage> all) {
        return all.stream()
                .anyMatch(message -> message.startLine().startsWith("NOTIFY ")
                        && message.header("Call-ID").equals(subscribe.header("Call-ID")));
    }

    /** The answer that has ended the subscription. A challenge does not end it. */
    private static Optional<String> refusal(SipRequest subscribe, List<SipMessage> all) {
        return all.stream()
                .filter(message -> message.header("Call-ID").equals(subscribe.header("Call-ID"))
                        && message instanceof SipResponse response
                        && response.status() >= 300
                        && response.status() != 401
                        && response.status() != 407)
                .map(message -> message.startLine().replace("SIP/2.0 ", ""))
                .findFirst();
    }

    String groupKey() throws ScenarioEnded {
        users.signOn(Scenario.GROUP_KEY);
        McDataId group = users.group();
        if (documents()
                .group(group.toString())
                .filter(GroupDocument::requiresProtection)
                .isEmpty()) {
            throw ScenarioEnded.skip("no group document asks for protection");
        }
        users.affiliate();
        Protection protection = CheckedExchange.of(
                        users.first,
                        users.second,
                        ShortData.toGroup(group).text("This is a test").secure())
                .arrived()
                .protection();
        return "it arrived " + protection;
    }
}
