package io.mcdata.sip.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.Transport;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClearTokenWarningTest {
    @ParameterizedTest
    @CsvSource({"TCP, 192.0.2.1, 1", "UDP, 2001:db8::1, 1", "TLS, 192.0.2.1, 0", "TCP, 127.0.0.1, 0", "UDP, ::1, 0"})
    void warnsOnceIfTheTokenLeavesTheMachineInTheClear(Transport transport, String local, int count) throws Exception {
        List<String> warnings = new ArrayList<>();
        ClearTokenWarning warning = new ClearTokenWarning(() -> transport, warnings::add);

        warning.beforeSending(InetAddress.getByName(local), "core.example.org");
        warning.beforeSending(InetAddress.getByName(local), "core.example.org");

        assertThat(warnings).hasSize(count).allMatch(text -> text.contains("core.example.org without TLS"));
    }
}
