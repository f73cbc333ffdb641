package io.mcdata.sip.internal.identity;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The SIP instance ID (RFC 5626 4.1) and the MCData client ID (TS 24.282 4.8) of one client. Loop only. */
public final class ClientIds {
    private static final Pattern USABLE_CLAIM = Pattern.compile("[ -~]{1," + McDataId.MAX_LENGTH + "}");

    private final Supplier<UUID> instanceId;
    private final @Nullable String givenClientId;
    private final boolean fromToken;
    private @Nullable String claimedClientId;
    private Optional<McDataId> claimedUser = Optional.empty();

    /** Creates the IDs. With {@code fromToken}, the access token's claim is the client ID unless an ID is given. */
    public ClientIds(Supplier<UUID> instanceId, @Nullable String givenClientId, boolean fromToken) {
        this.instanceId = instanceId;
        this.givenClientId = givenClientId;
        this.fromToken = fromToken;
    }

    public String instanceUrn() {
        return "urn:uuid:" + instanceId.get();
    }

    public String clientId() {
        if (givenClientId != null) {
            return givenClientId;
        }
        return claimedClientId == null ? instanceUrn() : claimedClientId;
    }

    /** The MCData ID that the last access token names, by which the server knows the user. */
    public Optional<McDataId> claimedUser() {
        return claimedUser;
    }

    /** Takes the claims of the token that is about to be sent. Its client ID counts only if the dialect says so. */
    public void useToken(String token) {
        claimedUser = JwtClaims.text(token, "mcdata_id")
                .or(() -> JwtClaims.text(token, "mcptt_id"))
                .flatMap(PeerIds::read);
        if (fromToken) {
            claimedClientId = JwtClaims.text(token, "client_id")
                    .filter(claim ->
                            !claim.isBlank() && USABLE_CLAIM.matcher(claim).matches())
                    .orElse(null);
        }
    }
}
