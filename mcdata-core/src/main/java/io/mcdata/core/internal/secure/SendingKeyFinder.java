package io.mcdata.core.internal.secure;

import io.mcdata.codec.Octets;
import io.mcdata.core.McDataId;
import io.mcdata.core.Protection;
import io.mcdata.core.Scheduler;
import io.mcdata.core.SendResult;
import io.mcdata.core.internal.config.SecuritySettings;
import io.mcdata.core.internal.gmk.GroupKeyWaits;
import io.mcdata.core.internal.keyring.CryptoWorker;
import io.mcdata.core.internal.keyring.KeyRing;
import io.mcdata.core.internal.keyring.VaultKeys;
import io.mcdata.security.MessageKey;
import io.mcdata.security.MessageKey.Purpose;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.ProtectionException.Reason;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Finds the key to send with: in the key ring, in the vault, or by making a PCK. Use it only on the event loop. */
record SendingKeyFinder(
        SecuritySettings settings,
        KeyRing keys,
        Optional<VaultKeys> vault,
        GroupKeyWaits groupKeyWaits,
        PckIssuer pcks,
        Scheduler loop,
        Predicate<McDataId> protectedGroups) {
    /** A key, with the I_MESSAGE if the key is to be exchanged. */
    record SendingKey(MessageKey key, Optional<Octets> iMessage) {}

    /** Reports the GMK or the pre-shared PCK to send with. A GMK that the server may be about to send is awaited. */
    void withSharedKey(Purpose purpose, McDataId target, Consumer<CryptoWorker.Job<MessageKey>> then) {
        McDataId party = purpose == Purpose.GMK ? keys.keyGroups.apply(target) : target;
        BooleanSupplier hasGmk = () -> keys.gmkFor(party, loop.now()).isPresent();
        boolean mayCome =
                purpose == Purpose.GMK && vault.isEmpty() && groupKeyWaits.expectsKeys() && !hasGmk.getAsBoolean();
        if (!mayCome || !groupKeyWaits.await(0, hasGmk, () -> findOrAskVault(purpose, party, then))) {
            findOrAskVault(purpose, party, then);
        }
    }

    private void findOrAskVault(Purpose purpose, McDataId party, Consumer<CryptoWorker.Job<MessageKey>> then) {
        Optional<MessageKey> held = purpose == Purpose.GMK ? keys.gmkFor(party, loop.now()) : keys.sharedPckFor(party);
        if (held.isPresent() || vault.isEmpty()) {
            then.accept(() -> held.orElseThrow(() -> noSharedKey(purpose, party)));
            return;
        }
        vault.get()
                .ask(
                        new VaultKeys.Query(purpose, null, party),
                        0,
                        answer -> then.accept(() -> answer.get()
                                .filter(key -> !keys.cameByIMessage(key.id()))
                                .orElseThrow(() -> new ProtectionException(
                                        Reason.NO_KEY, "the key lookup has no usable " + purpose + " for " + party))));
    }

    private ProtectionException noSharedKey(Purpose purpose, McDataId party) {
        if (purpose == Purpose.GMK && protectedGroups.test(party)) {
            return new ProtectionException(
                    Reason.NO_KEY,
                    "the operator has " + party + " protected (mcdata-protect-media), and the group management"
                            + " server has sent no key that is in force for that group");
        }
        return new ProtectionException(
                Reason.NO_KEY,
                purpose == Purpose.GMK
                        ? "there is no key in force for " + party + ": that needs a GMK, whose ID starts with 0"
                        : "there is no key for " + party
                                + ": that needs a KMS, or a pre-shared key whose ID starts with 1");
    }

    /** Makes something from the key that was found. */
    interface KeyUse<T> {
        T apply(SendingKey key) throws ProtectionException;
    }

    /** Gives {@code then} what {@code use} makes from the key, or gives {@code otherwise} the reason for failing. */
    <T> void withSendingKey(
            McDataId target,
            Protection.Scheme scheme,
            KeyUse<T> use,
            Consumer<T> then,
            Consumer<SendResult> otherwise) {
        Consumer<CryptoWorker.Job<SendingKey>> report = found -> {
            try {
                then.accept(use.apply(found.get()));
            } catch (ProtectionException e) {
                otherwise.accept(noKey(e));
            }
        };
        if (scheme != Protection.Scheme.MIKEY_SAKKE) {
            withSharedKey(
                    scheme == Protection.Scheme.GROUP_KEY ? Purpose.GMK : Purpose.PCK,
                    target,
                    key -> report.accept(() -> new SendingKey(key.get(), Optional.empty())));
            return;
        }
        try {
            pcks.forPeer(
                    target,
                    made -> report.accept(() -> new SendingKey(made.get().key, Optional.of(made.get().iMessage))));
        } catch (ProtectionException e) {
            otherwise.accept(noKey(e));
        }
    }

    static SendResult noKey(ProtectionException fault) {
        return SendResult.notSent(SendResult.Obstacle.NO_KEY, fault.getMessage());
    }

    /** Whether a missing key may still come: from the KMS or the vault, by I_MESSAGE, or once the clock is right. */
    boolean expectsKey(Protection.Scheme scheme) {
        return switch (scheme) {
            case NONE -> false;
            case MIKEY_SAKKE -> true;
            case PRE_SHARED -> vault.isPresent();
            case GROUP_KEY ->
                vault.isPresent()
                        || !settings.keys().groupKeys().isEmpty()
                        || !settings.keys().groupKeyServers().isEmpty();
        };
    }
}
