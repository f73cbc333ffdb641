package io.mcdata.offnet;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.net.InetAddress;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BuilderLimitsTest {
    private final InetAddress loopback = InetAddress.getLoopbackAddress();
    private final OffNetworkClientBuilder builder = OffNetworkClient.builder().id("sip:a@example.org");

    @Test
    void theMapHoldsAtMost100000Ids() {
        IntStream.range(0, 100_000).forEach(n -> builder.peer("sip:" + n + "@b", loopback));

        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.peer("sip:more@b", loopback))
                .withMessageContaining("at most 100000");
    }

    @Test
    void the65thMulticastAddressIsRefusedBeforeAnyIsJoined() throws Exception {
        builder.localAddress(InetAddress.getByName("127.0.0.1"));
        for (int n = 1; n <= 65; n++) {
            builder.peer("sip:" + n + "@b", InetAddress.getByName("239.255.0." + n));
        }

        assertThatIllegalStateException().isThrownBy(builder::build).withMessageContaining("at most 64");
    }
}
