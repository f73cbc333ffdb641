package io.mcdata.sip.internal.dns;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SrvRecordTest {
    private static final List<SrvRecord> RECORDS = Stream.of(
                    "20 900 5070 spare.example.org.", "10 25 5060 p2.example.org.", "10 75 5060 P1.example.org.")
            .map(text -> SrvRecord.parse(text).orElseThrow())
            .toList();

    private static List<String> order(long seed) {
        return RECORDS.stream()
                .sorted(SrvRecord.order(seed))
                .map(SrvRecord::target)
                .toList();
    }

    @Test
    void clientsSpreadByWeightWithinTheLowestPriority() {
        List<List<String>> orders =
                LongStream.range(0, 2_000).mapToObj(SrvRecordTest::order).toList();

        assertThat(orders).allSatisfy(order -> assertThat(order).endsWith("spare.example.org"));
        assertThat(orders.stream()
                        .filter(order -> order.get(0).equals("p1.example.org"))
                        .count())
                .isBetween(1_420L, 1_580L);
    }

    @Test
    void aTargetThatJndiWouldTakeForAUrlIsNoRecord() {
        assertThat(SrvRecord.parse("0 0 5060 ldap://p1.example.org/x.")).isEmpty();
        assertThat(SrvRecord.parse("0 0 1 .")).map(SrvRecord::target).contains("");
    }
}
