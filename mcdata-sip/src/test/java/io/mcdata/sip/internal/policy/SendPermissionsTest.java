package io.mcdata.sip.internal.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SendResult.Obstacle;
import io.mcdata.core.internal.config.SendIntent;
import io.mcdata.sip.internal.documents.DocumentSnapshot;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import io.mcdata.testing.SignOnData;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each row edits the sample documents for Ben, by a pattern and its replacement, and then judges one send. */
class SendPermissionsTest {
    private static final McDataId BEN = McDataId.of("sip:ben@example.org");
    private static final McDataId FIRE = McDataId.of("sip:fire@example.org");

    private static Octets sample(String file, String pattern, String replacement) {
        String text = SignOnData.text("documents/" + file);
        return Octets.copyOf(
                (pattern == null ? text : text.replaceAll("(?s)" + pattern, replacement == null ? "" : replacement))
                        .getBytes(UTF_8));
    }

    private static Optional<SendResult> judge(String kind, String to, long size, String pattern, String replacement)
            throws Exception {
        DocumentSnapshot documents = new DocumentSnapshot(
                Optional.empty(),
                Optional.of(ServiceConfiguration.read(sample("mcdata-service-config.xml", pattern, replacement))),
                Optional.of(ProfileDefinition.read(sample("mcdata-user-profile-1.xml", pattern, replacement), BEN)),
                Optional.empty(),
                Map.of(FIRE, GroupDefinition.read(sample("group.xml", pattern, replacement), FIRE, BEN)),
                List.of());
        McDataId target = McDataId.of("sip:" + to + "@example.org");
        boolean group = List.of("fire", "police").contains(to);
        return SendPermissions.refusal(
                documents,
                new SendIntent(
                        kind.equals("file"), group ? target : null, group || to.equals("alias") ? null : target, size));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        data | ann    | 10000      |                             |
        data | alias  | 10000      |                             |
        data | cat    | 1          | <One-to-One-Communication>.*</One-to-One-Communication> |
        data | ann    | 20000      | >10000<                     | >30000<
        file | ann    | 4294967295 | <MaxData1To1>.*</MaxData1To1> |
        data | fire   | 4000       |                             |
        data | fire   | 5000       | >4000<                      | >6000<
        file | fire   | 4000       | distribution>false          | distribution>true
        data | fire   | 1          | allow-transmit-data>true    | allow-transmit-data>false
        data | police | 99999      |                             |
        data | fire   | 1          | <is-list-member/>           | <on-duty/>
        data | fire   | 5000       | <list>.*</list>             |
        """)
    void leavesTheRestToTheServer(String kind, String to, long size, String pattern, String replacement)
            throws Exception {
        assertThat(judge(kind, to, size, pattern, replacement)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        data | cat  |                          |                           | One-to-One-Communication
        data | ann  | allow-transmit-data>true | allow-transmit-data>false | allow-transmit-data
        file | ann  | <allow-transmit-data>true</allow-transmit-data> |    | allow-transmit-data
        file | fire |                          |                           | mcdata-allow-file-distribution
        data | fire | data-service>true        | data-service>0            | mcdata-allow-short-data-service
        data | fire | this-group>true          | this-group>false          | mcdata-allow-transmit-data-in-this-group
        data | fire | sip:ben@example.org"/>   | sip:bea@example.org"/>    | mcdata-allow-transmit-data-in-this-group
        data | fire | </list-service>          | <gi:on-network-disabled/>$0 | on-network-disabled
        """)
    void namesTheElementThatForbids(String kind, String to, String pattern, String replacement, String element)
            throws Exception {
        assertThat(judge(kind, to, 1, pattern, replacement))
                .get()
                .isInstanceOfSatisfying(SendResult.NotSent.class, result -> {
                    assertThat(result.obstacle()).isEqualTo(Obstacle.NOT_ALLOWED);
                    assertThat(result.toString()).contains("(" + element);
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        data | ann  | 10000      |                    |                   | MaxData1To1
        file | ann  | 10000      |                    |                   | MaxData1To1
        data | ann  | 20000      | >10000<            | >30000<           | max-data-size-sds-bytes
        file | ann  | 4294967295 | <MaxData1To1>.*</MaxData1To1> |        | max-data-size-fd-bytes
        data | fire | 4000       |                    |                   | mcdata-max-data-in-single-request
        file | fire | 4000       | distribution>false | distribution>true | mcdata-max-data-in-single-request
        data | fire | 5000       | >4000<             | >6000<            | mcdata-on-network-max-data-size-for-SDS
        """)
    void namesTheLimit(String kind, String to, long limit, String pattern, String replacement, String element)
            throws Exception {
        assertThat(judge(kind, to, limit + 1, pattern, replacement))
                .get()
                .isInstanceOfSatisfying(SendResult.NotSent.class, result -> {
                    assertThat(result.obstacle()).isEqualTo(Obstacle.TOO_LARGE);
                    assertThat(result.toString()).endsWith("allows " + limit + " (" + element + ")");
                });
    }

    @Test
    void refusesNothingWithoutDocuments() {
        assertThat(SendPermissions.refusal(
                        DocumentSnapshot.before(Optional.empty()), new SendIntent(true, null, BEN, Long.MAX_VALUE)))
                .isEmpty();
    }
}
