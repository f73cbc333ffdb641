package io.mcdata.sip.internal.attach;

import static org.assertj.core.api.Assertions.assertThat;

import gov.nist.javax.sip.DialogTimeoutEvent;
import gov.nist.javax.sip.SipListenerExt;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import javax.sip.Dialog;
import javax.sip.SipListener;
import org.junit.jupiter.api.Test;

/** A stack treats a timed-out dialog differently once its listener is the wrapper, so the wrapper makes up for that. */
class HostListenerTest {
    private final List<String> calls = new ArrayList<>();
    private final DialogTimeoutEvent timeout =
            new DialogTimeoutEvent(this, recording(Dialog.class), DialogTimeoutEvent.Reason.AckNotReceived);

    private <T> T recording(Class<T> type) {
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    calls.add(method.getName());
                    return null;
                }));
    }

    @Test
    void theDialogOfAPlainListenerIsDeleted() {
        new HostListener(event -> false, recording(SipListener.class)).processDialogTimeout(timeout);

        assertThat(calls).containsExactly("delete");
    }

    @Test
    void anExtendedListenerDecidesForItself() {
        new HostListener(event -> false, recording(SipListenerExt.class)).processDialogTimeout(timeout);

        assertThat(calls).containsExactly("processDialogTimeout");
    }
}
