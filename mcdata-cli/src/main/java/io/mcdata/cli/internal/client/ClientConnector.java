package io.mcdata.cli.internal.client;

import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.options.OffNetworkOptions;
import io.mcdata.core.McDataId;
import io.mcdata.core.SdsClient;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.sip.ClientState;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.Membership;
import java.util.List;
import java.util.Map;

/** Connects a command's client, and turns a refusal into the command's failure. */
public final class ClientConnector {
    private ClientConnector() {}

    /** Connects. A group or an alias that was asked for and not granted is a failure. */
    public static void signOn(SdsClient client) {
        if (client instanceof McDataClient onNetwork) {
            connect(onNetwork);
            checkMemberships(onNetwork.state());
        } else {
            OffNetworkOptions.open((OffNetworkClient) client);
        }
    }

    private static void checkMemberships(ClientState state) {
        for (Map<McDataId, Membership> memberships : List.of(state.groups(), state.aliases())) {
            memberships.forEach((id, status) -> {
                if (status == Membership.REFUSED || status == Membership.TAKE_OVER_POSSIBLE) {
                    throw new CommandFailure(
                            CommandFailure.Exit.REFUSED,
                            status == Membership.REFUSED
                                    ? "the server did not grant " + id
                                    : "another user holds " + id,
                            "Check --affiliate and --alias; --trace shows the exchange.");
                }
            });
        }
    }

    public static void connect(McDataClient client) {
        try {
            client.connect();
        } catch (ConnectFailedException e) {
            throw CommandFailure.of(e);
        }
    }
}
