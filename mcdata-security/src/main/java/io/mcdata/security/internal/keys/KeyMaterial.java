package io.mcdata.security.internal.keys;

import io.mcdata.security.KeyLookup;
import io.mcdata.security.KeySource;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.kms.KmsKeys;
import java.util.List;
import java.util.stream.Stream;

/** The keys, files, servers and lookups that any number of key sources add up to. */
public record KeyMaterial(
        List<SharedKey> shared,
        KmsKeys issued,
        List<KmsClient> servers,
        List<GroupKeyFile> groupKeys,
        List<String> groupKeyServers,
        List<KeyLookup> lookups)
        implements KeySource {
    public static final KeyMaterial NONE = ofIssued(KmsKeys.NONE);

    public static KeyMaterial ofIssued(KmsKeys keys) {
        return new KeyMaterial(List.of(), keys, List.of(), List.of(), List.of(), List.of());
    }

    public static KeyMaterial ofShared(List<SharedKey> keys) {
        return NONE.withShared(keys);
    }

    public static KeyMaterial ofKms(KmsClient kms) {
        return new KeyMaterial(List.of(), KmsKeys.NONE, List.of(kms), List.of(), List.of(), List.of());
    }

    public static KeyMaterial ofGroupKeys(GroupKeyFile file) {
        return new KeyMaterial(List.of(), KmsKeys.NONE, List.of(), List.of(file), List.of(), List.of());
    }

    public static KeyMaterial ofGroupKeyServer(String uri) {
        return new KeyMaterial(List.of(), KmsKeys.NONE, List.of(), List.of(), List.of(uri), List.of());
    }

    public static KeyMaterial ofLookup(KeyLookup lookup) {
        return new KeyMaterial(List.of(), KmsKeys.NONE, List.of(), List.of(), List.of(), List.of(lookup));
    }

    public static KeyMaterial of(KeySource source) {
        if (source instanceof KeyMaterial material) {
            return material;
        }
        throw new IllegalArgumentException(
                "a KeySource must come from one of its own static methods, such as KeySource.of(KeyLookup)");
    }

    public KeyMaterial plus(KeyMaterial more) {
        return new KeyMaterial(
                both(shared, more.shared),
                issued.plus(more.issued),
                both(servers, more.servers),
                both(groupKeys, more.groupKeys),
                both(groupKeyServers, more.groupKeyServers),
                both(lookups, more.lookups));
    }

    public KeyMaterial withoutCsks() {
        return withShared(shared.stream().filter(key -> !key.isCsk()).toList());
    }

    private KeyMaterial withShared(List<SharedKey> keys) {
        return new KeyMaterial(keys, issued, servers, groupKeys, groupKeyServers, lookups);
    }

    private static <T> List<T> both(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    @Override
    public String toString() {
        return "KeySource[" + shared.size() + " pre-shared, " + issued.keySets().size() + " KMS key sets]";
    }
}
