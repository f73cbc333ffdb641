package io.mcdata.sip.internal.documents;

import io.mcdata.core.McDataId;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.DocumentStatus;
import io.mcdata.sip.NamedId;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.DocumentSettings;
import io.mcdata.sip.internal.documents.source.CopyFolder;
import io.mcdata.sip.internal.documents.source.DocumentCopy;
import io.mcdata.sip.internal.documents.source.FetchFailure;
import io.mcdata.sip.internal.documents.source.XcapClient;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import io.mcdata.sip.internal.xcap.UeConfiguration;
import io.mcdata.sip.internal.xcap.XcapPaths;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Holds one user's documents and fetches them in rounds. The methods block, and only one thread calls them. */
final class DocumentFetcher {
    /** The most groups whose documents and keys the client follows. */
    static final int MAX_GROUPS = 1_024;

    /**
     * What is held after a round.
     *
     * @param configuration the documents on the CMS
     * @param groups every group that is followed, with its document's status if there is a GMS root
     * @param obstacle why the client lacks a document without which it must not sign on
     * @param retry whether a request has failed in a way that may soon pass
     * @param warnings what the user should hear of, apart from failed requests
     */
    record Round(
            DocumentSnapshot snapshot,
            List<HeldDocument.Status> configuration,
            Map<McDataId, Optional<HeldDocument.Status>> groups,
            Optional<ConnectFailedException> obstacle,
            boolean retry,
            Set<String> warnings) {

        Stream<HeldDocument.Status> statuses() {
            return Stream.concat(
                    configuration.stream(), groups.values().stream().flatMap(Optional::stream));
        }
    }

    private final ClientSettings client;
    private final DocumentSettings settings;
    private final McDataId user;
    private final XcapClient.Tokens tokens;
    private final Optional<CopyFolder> folder;
    private final Optional<HeldDocument<ServiceConfiguration>> service;
    private final Optional<HeldDocument<ProfileDefinition>> profile;
    private final Set<String> warnings = new LinkedHashSet<>();
    private Map<McDataId, Optional<HeldDocument<GroupDefinition>>> groups = Map.of();
    private Optional<HeldDocument<UeConfiguration>> ue = Optional.empty();
    private String ueId = "";

    DocumentFetcher(ClientSettings client, DocumentSettings settings, XcapClient.Tokens tokens) {
        this.client = client;
        this.settings = settings;
        this.tokens = tokens;
        McDataId self = client.sds().self();
        user = self;
        folder = settings.copyFolder().map(CopyFolder::new);
        int index = client.signOn().userProfileIndex();
        service = settings.cmsRoot()
                .map(root -> new HeldDocument<>(
                        DocumentSnapshot.SERVICE,
                        HeldDocument.Role.ESSENTIAL,
                        root,
                        List.of(XcapPaths.SERVICE_CONFIGURATION, XcapPaths.SHORT_SERVICE_CONFIGURATION),
                        ServiceConfiguration.MAX_SIZE,
                        ServiceConfiguration::read));
        profile = settings.cmsRoot()
                .map(root -> new HeldDocument<>(
                        DocumentSnapshot.PROFILE,
                        HeldDocument.Role.ESSENTIAL,
                        root,
                        List.of(XcapPaths.userProfile(self, index)),
                        ProfileDefinition.MAX_SIZE,
                        content -> ProfileDefinition.read(content, self)));
    }

    /** Loads the copies the first time. The UE ID can change when the client gets its store's lease. */
    private void prepare(String latestUeId) {
        if (ueId.isEmpty()) {
            essential().forEach(this::restore);
        }
        if (!latestUeId.equals(ueId)) {
            ueId = latestUeId;
            ue = settings.cmsRoot()
                    .map(root -> new HeldDocument<>(
                            DocumentSnapshot.UE,
                            HeldDocument.Role.OPTIONAL,
                            root,
                            List.of(XcapPaths.ueConfiguration(user, ueId)),
                            UeConfiguration.MAX_SIZE,
                            UeConfiguration::read));
            ue.ifPresent(this::restore);
        }
    }

    /** Loads the copies of an earlier run. Returns them if they are enough to sign on with. */
    Optional<Round> restore(String latestUeId, Set<McDataId> otherGroups) {
        prepare(latestUeId);
        chooseGroups(otherGroups);
        boolean enough = essential().allMatch(document -> document.value().isPresent());
        return enough && service.isPresent() ? Optional.of(result()) : Optional.empty();
    }

    private void restore(HeldDocument<?> document) {
        folder.flatMap(copies -> copies.load(key(document), document.limit())).ifPresent(document::restore);
    }

    /**
     * Fetches the documents that are due, and those that the server has not confirmed. {@code beforeGroups} gets what
     * is held once the CMS has been asked, because the group documents can take much longer.
     */
    Round fetch(
            String latestUeId,
            Set<McDataId> otherGroups,
            Predicate<HeldDocument<?>> due,
            Consumer<Round> beforeGroups) {
        prepare(latestUeId);
        warnings.clear();
        Map<URI, FetchFailure> silentRoots = new HashMap<>();
        Predicate<HeldDocument<?>> wanted = due.or(document -> !document.isConfirmed());
        try (XcapClient http = new XcapClient(settings.tls(), client.timeout(), tokens)) {
            configuration().filter(wanted).forEach(document -> fetch(http, document, silentRoots));
            chooseGroups(otherGroups);
            beforeGroups.accept(result());
            groupDocuments().filter(wanted).forEach(document -> fetch(http, document, silentRoots));
        }
        return result();
    }

    private void fetch(XcapClient http, HeldDocument<?> document, Map<URI, FetchFailure> silent) {
        FetchFailure earlier = silent.get(document.root());
        if (earlier != null) {
            document.failed(earlier);
            return;
        }
        Optional<DocumentCopy> before = document.copy();
        try {
            document.fetch(http);
        } catch (FetchFailure failure) {
            document.failed(failure);
            if (failure.scope() != FetchFailure.Scope.DOCUMENT) {
                silent.put(document.root(), failure);
            }
        }
        if (!before.equals(document.copy())) {
            keep(document, document.copy());
        }
    }

    private void keep(HeldDocument<?> document, Optional<DocumentCopy> copy) {
        folder.ifPresent(copies -> {
            try {
                if (copy.isPresent()) {
                    copies.save(key(document), copy.get());
                } else {
                    copies.delete(key(document));
                }
            } catch (IOException e) {
                warnings.add(copies.describe(e));
            }
        });
    }

    /** Binds a copy to the user, the profile and the root, so that no other client takes the copy for its own. */
    private String key(HeldDocument<?> document) {
        return user.canonical() + " " + client.signOn().userProfileIndex() + " " + document.root() + " "
                + document.name();
    }

    private void chooseGroups(Set<McDataId> others) {
        Set<McDataId> wanted = new LinkedHashSet<>();
        profile.flatMap(HeldDocument::value).ifPresent(held -> {
            held.groups().stream().map(NamedId::id).forEach(wanted::add);
            wanted.addAll(held.implicitAffiliations());
        });
        wanted.addAll(others);
        if (wanted.size() > MAX_GROUPS) {
            warnings.add("the user has " + wanted.size() + " groups, and the client follows the documents and keys of"
                    + " the first " + MAX_GROUPS);
        }
        Map<McDataId, Optional<HeldDocument<GroupDefinition>>> before = new HashMap<>(groups);
        groups = new LinkedHashMap<>();
        for (McDataId group : wanted.stream().limit(MAX_GROUPS).toList()) {
            Optional<HeldDocument<GroupDefinition>> held = before.remove(group);
            groups.put(group, held == null ? settings.gmsRoot().map(root -> newGroup(root, group)) : held);
        }
        before.values().forEach(dropped -> dropped.ifPresent(document -> keep(document, Optional.empty())));
    }

    private HeldDocument<GroupDefinition> newGroup(URI root, McDataId group) {
        HeldDocument<GroupDefinition> document = new HeldDocument<>(
                DocumentSnapshot.GROUP + group,
                HeldDocument.Role.GROUP,
                root,
                List.of(XcapPaths.group(group)),
                GroupDefinition.MAX_SIZE,
                content -> GroupDefinition.read(content, group, user));
        restore(document);
        return document;
    }

    private Round result() {
        Map<McDataId, GroupDefinition> definitions = new LinkedHashMap<>();
        Map<McDataId, Optional<HeldDocument.Status>> groupStatuses = new LinkedHashMap<>();
        groups.forEach((group, document) -> {
            document.flatMap(HeldDocument::value).ifPresent(definition -> definitions.put(group, definition));
            groupStatuses.put(group, document.map(HeldDocument::status));
        });
        List<DocumentStatus> statuses = new ArrayList<>();
        all().forEach(document -> statuses.add(document.status()));
        // Operators often have no UE configuration, so its absence is not worth a word.
        Stream.concat(essential(), groupDocuments())
                .map(HeldDocument::status)
                .filter(status -> status.state() == DocumentStatus.State.ABSENT)
                .forEach(status -> warnings.add("the server has no " + status.name() + " (404 for " + status.url()
                        + "), so the client goes on without that document"));
        return new Round(
                new DocumentSnapshot(
                        Optional.of(settings.initial()),
                        service.flatMap(HeldDocument::value),
                        profile.flatMap(HeldDocument::value),
                        ue.flatMap(HeldDocument::value),
                        Collections.unmodifiableMap(definitions),
                        List.copyOf(statuses)),
                configuration().map(HeldDocument::status).toList(),
                groupStatuses,
                essential()
                        .filter(document -> document.value().isEmpty())
                        .flatMap(document ->
                                document.failure().map(failure -> failure.toConnectFailure(document.name())).stream())
                        .findFirst(),
                all().flatMap(document -> document.failure().stream()).anyMatch(FetchFailure::isPassing),
                new LinkedHashSet<>(warnings));
    }

    private Stream<HeldDocument<?>> essential() {
        return Stream.concat(service.stream(), profile.stream());
    }

    private Stream<HeldDocument<?>> configuration() {
        return Stream.concat(essential(), ue.stream());
    }

    private Stream<HeldDocument<?>> groupDocuments() {
        return groups.values().stream().flatMap(Optional::stream);
    }

    private Stream<HeldDocument<?>> all() {
        return Stream.concat(configuration(), groupDocuments());
    }
}
