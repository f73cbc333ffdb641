package io.mcdata.testkit.internal.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.sip.internal.xcap.XcapPaths;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the document at a path, with a test's edits, and decides who may read it. It is thread-safe. */
public final class ServedDocuments {
    private static final Pattern PROFILE =
            Pattern.compile("org\\.3gpp\\.mcdata\\.user-profile/users/(.+)/mcdata-user-profile-1\\.xml");
    private static final Pattern UE = Pattern.compile("org\\.3gpp\\.mcdata\\.ue-config/users/(.+)/[^/]+");
    private static final Pattern GROUP = Pattern.compile("org\\.openmobilealliance\\.groups/global/byGroupID/(.+)");

    /** The bearer of a valid token. The user is empty if the lab's tokens do not name users. */
    record Bearer(Optional<McDataId> user) {
        boolean isAmong(Set<McDataId> allowed) {
            return allowed.isEmpty() || user.map(allowed::contains).orElse(true);
        }
    }

    /** A document, and the users who may read it. An empty set means everyone. */
    record Document(String subtype, String text, Set<McDataId> readers) {
        String entityTag() {
            return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString().substring(0, 13);
        }
    }

    private final DocumentTexts texts;
    private final @Nullable Function<String, Optional<String>> users;
    private final Map<Object, Function<String, String>> edits = new ConcurrentHashMap<>();

    /** Takes the tokens for which {@code users} gives a user, or without that function those that the lab takes. */
    public ServedDocuments(DocumentTexts texts, @Nullable Function<String, Optional<String>> users) {
        this.texts = texts;
        this.users = users;
    }

    public void editService(UnaryOperator<String> edit) {
        edits.put(XcapPaths.SERVICE_CONFIGURATION, edit);
    }

    public void editProfile(McDataId user, UnaryOperator<String> edit) {
        edits.put(List.of(PROFILE, user), edit);
    }

    public void editGroup(McDataId group, UnaryOperator<String> edit) {
        edits.put(List.of(GROUP, group), edit);
    }

    DocumentTexts texts() {
        return texts;
    }

    Optional<Bearer> bearer(String token) {
        if (users != null) {
            return users.apply(token).map(user -> new Bearer(Optional.of(McDataId.of(user))));
        }
        return texts.lab().policy().tokens().test(token) ? Optional.of(new Bearer(Optional.empty())) : Optional.empty();
    }

    public Optional<Set<McDataId>> members(McDataId group) {
        return Optional.ofNullable(texts.lab().groups().get(group));
    }

    Optional<Document> find(String path) {
        if (path.equals(XcapPaths.SERVICE_CONFIGURATION)) {
            return edited(path, "3gpp.mcdata-service-config", texts.serviceConfiguration(), Set.of());
        }
        return idIn(PROFILE, path)
                .flatMap(user -> edited(
                        List.of(PROFILE, user), "3gpp.mcdata-user-profile", texts.userProfile(user), Set.of(user)))
                .or(() -> idIn(UE, path)
                        .map(user -> new Document("3gpp.mcdata-ue-config", texts.ueConfiguration(), Set.of(user))))
                .or(() -> idIn(GROUP, path).flatMap(this::group));
    }

    private Optional<Document> group(McDataId group) {
        return members(group)
                .flatMap(members ->
                        edited(List.of(GROUP, group), "oma.poc.groups", texts.group(group, members), members));
    }

    private Optional<Document> edited(Object key, String subtype, String text, Set<McDataId> readers) {
        return Optional.of(edits.getOrDefault(key, Function.identity()).apply(text))
                .filter(result -> !result.isEmpty())
                .map(result -> new Document(subtype, result, readers));
    }

    private static Optional<McDataId> idIn(Pattern pattern, String path) {
        Matcher matcher = pattern.matcher(path);
        return matcher.matches() ? PeerIds.read(matcher.group(1)) : Optional.empty();
    }
}
