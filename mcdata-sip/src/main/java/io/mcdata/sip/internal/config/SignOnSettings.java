package io.mcdata.sip.internal.config;

import io.mcdata.sip.Authorisation;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How a client gets on and stays on. {@code servers} are unresolved, the first being the main one. */
public record SignOnSettings(
        List<InetSocketAddress> servers,
        Duration keepAlive,
        @Nullable Supplier<String> token,
        Authorisation authorisation,
        Duration renewal,
        @Nullable String cskRecipient,
        boolean subscribe,
        @Nullable String givenClientId,
        int userProfileIndex,
        @Nullable DocumentSettings documents,
        boolean leaveOnClose) {

    public boolean authorises() {
        return token != null && authorisation != Authorisation.NONE;
    }

    public boolean authorisesBy(Authorisation way) {
        return token != null && authorisation == way;
    }
}
