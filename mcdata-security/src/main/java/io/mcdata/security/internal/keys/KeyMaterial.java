package io.mcdata.security.internal.keys;

import io.mcdata.security.KeySource;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.security.internal.kms.KmsKeys;
import java.util.List;
import java.util.stream.Stream;

/** What key sources amount to. */
public record KeyMaterial(
        List<SharedKey> shared,
        KmsKeys issued,
        List<KmsClient> servers,
        List<GroupKeyFile> groupKeys,
        List<String> groupKeyServers)
        implements KeySource {
    public static final KeyMaterial NONE = new KeyMaterial(List.of(), KmsKeys.NONE, List.of(), List.of(), List.of());

    public static KeyMaterial of(KeySource source) {
        if (source instanceof KeyMaterial material) {
            return material;
        }
        throw new IllegalArgumentException("a KeySource must come from one of its own static methods");
    }

    public KeyMaterial plus(KeyMaterial more) {
        return new KeyMaterial(
                both(shared, more.shared),
                issued.plus(more.issued),
                both(servers, more.servers),
                both(groupKeys, more.groupKeys),
                both(groupKeyServers, more.groupKeyServers));
    }

    private static <T> List<T> both(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    @Override
    public String toString() {
        return "KeySource[" + shared.size() + " pre-shared, " + issued.keySets().size() + " KMS key sets]";
    }
}
