package io.mcdata.sip.internal.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.mcdata.core.McDataId;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.auth.ClearTokenWarning;
import io.mcdata.sip.internal.documents.DocumentFetcher.Round;
import io.mcdata.sip.internal.subscription.EventPackage;
import io.mcdata.sip.internal.subscription.EventSubscription;
import io.mcdata.sip.internal.subscription.Subscriptions;
import io.mcdata.sip.internal.xcap.XcapDiff;
import java.net.InetAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The SIP dialogs are mocks, because a real client on loopback always subscribes. */
class ChangeSubscriptionsTest {
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");
    private static final Round ROUND = new Round(
            DocumentSnapshot.before(Optional.empty()),
            List.of(new HeldDocument.Status(
                    "user profile",
                    URI.create("https://cms.example.org/profile"),
                    DocumentStatus.State.CURRENT,
                    Optional.empty(),
                    "profile",
                    Optional.empty())),
            Map.of(FIRE, Optional.empty()),
            Optional.empty(),
            false,
            Set.of());

    /** The CMS's subscription, and then the GMS's. */
    private final List<EventSubscription<?>> dialogs = new ArrayList<>();

    private final List<EventPackage<XcapDiff>> packages = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<XcapDiff.GroupKeys> keys = new ArrayList<>();
    private ChangeSubscriptions changes;
    private boolean exposed;

    @BeforeEach
    void create() {
        Subscriptions subscriptions = mock();
        when(subscriptions.create(any())).thenAnswer(call -> {
            EventSubscription<?> dialog = mock();
            packages.add(call.getArgument(0));
            dialogs.add(dialog);
            return dialog;
        });
        changes = new ChangeSubscriptions(
                subscriptions,
                McDataId.of("sip:cms@example.org"),
                Optional.of(McDataId.of("sip:gms@example.org")),
                () -> exposed,
                new ChangeSubscriptions.Listener() {
                    @Override
                    public CompletableFuture<Void> notified(XcapDiff diff) {
                        keys.addAll(diff.groupKeys());
                        return CompletableFuture.completedFuture(null);
                    }

                    @Override
                    public void mayHaveMissedChanges() {}

                    @Override
                    public void warn(String text) {
                        warnings.add(text);
                    }
                });
    }

    @ParameterizedTest
    @CsvSource({
        "BOTH,TCP,192.0.2.1,true",
        "ENCRYPT,UDP,192.0.2.1,true",
        "BOTH,TLS,192.0.2.1,false",
        "BOTH,TCP,127.0.0.1,false",
        "SIGN,TCP,192.0.2.1,false"
    })
    void confidentialityNeedsTlsOrLoopback(XmlProtection protection, Transport transport, String local, boolean defeats)
            throws Exception {
        assertThat(ClearTokenWarning.defeats(protection, transport, InetAddress.getByName(local)))
                .isEqualTo(defeats);
    }

    @Test
    void aTokenThatWouldBeExposedIsNotSentAndThatIsReportedOnce() {
        exposed = true;

        changes.follow(ROUND);
        changes.retryRefused();
        changes.forget();
        changes.follow(ROUND);

        assertThat(dialogs)
                .isNotEmpty()
                .allSatisfy(dialog -> verify(dialog, never()).start(any()));
        assertThat(changes.coversEverything()).isFalse();
        assertThat(changes.firstGroupKeys()).isDone();
        assertThat(warnings).singleElement().asString().contains("group keys cannot arrive", "TLS");
    }

    @Test
    void subscriptionsEndWhenConfidentialityBegins() {
        changes.follow(ROUND);
        exposed = true;

        changes.follow(ROUND);

        assertThat(dialogs).hasSize(2).allSatisfy(dialog -> verify(dialog).stop());
    }

    @Test
    void keysCountOnlyInTheDialogThatAskedForThem() {
        changes.follow(ROUND);
        XcapDiff.GroupKeys none = new XcapDiff.GroupKeys(FIRE, List.of());
        EventPackage.Notification<XcapDiff> notice =
                new EventPackage.Notification<>(new XcapDiff(List.of(), List.of(none)), false, false, false);

        packages.get(0).notified(notice);
        assertThat(keys).isEmpty();

        packages.get(1).notified(notice);
        assertThat(keys).containsExactly(none);
    }
}
