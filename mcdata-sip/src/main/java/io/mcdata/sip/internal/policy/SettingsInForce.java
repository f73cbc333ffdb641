package io.mcdata.sip.internal.policy;

import static io.mcdata.sip.internal.policy.SettingValue.documented;
import static io.mcdata.sip.internal.policy.SettingValue.given;

import io.mcdata.codec.Payload;
import io.mcdata.core.McDataId;
import io.mcdata.core.Urgency.Level;
import io.mcdata.security.internal.keys.KeyMaterial;
import io.mcdata.security.internal.keys.SharedKey;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.sip.NamedId;
import io.mcdata.sip.Setting;
import io.mcdata.sip.Transport;
import io.mcdata.sip.XmlProtection;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.config.ResourcePriorities;
import io.mcdata.sip.internal.documents.DocumentSnapshot;
import io.mcdata.sip.internal.files.HttpUrls;
import io.mcdata.sip.internal.files.TransferFault;
import io.mcdata.sip.internal.xcap.GroupDefinition;
import io.mcdata.sip.internal.xcap.ProfileDefinition;
import io.mcdata.sip.internal.xcap.ServiceConfiguration;
import java.net.URI;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * The settings in force for one version of the operator's documents. The value that the client uses and the line that
 * the application can list come from the same {@link SettingValue}. It does not change once it is made.
 */
public final class SettingsInForce {
    static final String INITIAL = "UE initial configuration";
    static final String SERVICE = "service configuration";
    static final String PROFILE = "user profile";
    static final String GROUP = "group document";

    private final ClientSettings settings;
    private final DocumentSnapshot documents;
    private final Transport transport;
    private final List<Setting> listed = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();
    private final Map<McDataId, Set<Integer>> statusIds = new HashMap<>();
    private final Map<McDataId, Boolean> protection = new HashMap<>();
    private final int maxPayloadSize;
    private final XmlProtection xmlProtection;
    private final List<URI> contentServers;
    private final ResourcePriorities priorities;
    private final Optional<McDataId> alertGroup;
    private final List<McDataId> groups;
    private final List<McDataId> implicitAffiliations;
    private final boolean checksLocally;

    /** {@code transport} is that of the SIP link, which the DNS may have chosen. */
    SettingsInForce(
            ClientSettings settings,
            DocumentSnapshot documents,
            Optional<McDataId> givenAlertGroup,
            ProtectionHistory history,
            Transport transport) {
        this.transport = transport;
        this.settings = settings;
        this.documents = documents;
        listServers();
        int payloadLimit = settings.sds().maxPayloadSize();
        maxPayloadSize = use(given("max-payload", ifGiven(settings.given().maxPayloadSize(), payloadLimit))
                        .orDocument(
                                SERVICE,
                                "max-payload-size-sds-cplane-bytes",
                                service(service -> boxed(service.maxSignallingPayload()))
                                        .map(size -> (int) Math.min(size, Payload.MAX_SIZE)))
                        .orDefault(payloadLimit))
                .orElseThrow();
        xmlProtection = chooseXmlProtection();
        contentServers = use(given(
                                "content-server", unlessEmpty(settings.files().contentServers()))
                        .orDocument(
                                PROFILE,
                                "MCDataContentServerURI",
                                profile(ProfileDefinition::contentServer).flatMap(this::contentServer)))
                .orElse(List.of());
        priorities = choosePriorities();
        alertGroup = use(given("alert-group", givenAlertGroup)
                .orDocument(PROFILE, "GroupEmergencyAlert", profile(ProfileDefinition::alertGroup)));
        groups = useList(
                "groups",
                "MCDataGroupInfo",
                profile -> profile.groups().stream().map(NamedId::id).toList());
        implicitAffiliations =
                useList("implicit-affiliations", "ImplicitAffiliations", ProfileDefinition::implicitAffiliations);
        useList("aliases", "FunctionalAliasList", ProfileDefinition::aliases);
        checksLocally = use(given("local-checks", ifGiven(!settings.given().localChecks(), false))
                        .orDefault(true))
                .orElseThrow();
        listLimits();
        Set<McDataId> known = new LinkedHashSet<>(documents.groups().keySet());
        known.addAll(settings.sds().statuses().keySet());
        known.addAll(history.groups());
        DocumentSnapshot confirmed = documents.confirmed();
        known.forEach(group -> chooseForGroup(group, history, confirmed));
    }

    /** Lists the setting, and returns its value. */
    private <T> Optional<T> use(SettingValue<T> setting) {
        listed.add(setting);
        return setting.chosen();
    }

    private List<McDataId> useList(String name, String element, Function<ProfileDefinition, List<McDataId>> list) {
        return use(documented(name, PROFILE, element, profile(profile -> unlessEmpty(list.apply(profile)))))
                .orElse(List.of());
    }

    /** Lists the settings that are fixed when the client is built. */
    private void listServers() {
        KeyMaterial keys = settings.security().keys();
        KeyMaterial givenKeys = settings.given().keys();
        use(given("psi", ifGiven(settings.given().psi(), settings.psi()))
                .orDocument(INITIAL, "MCData-Service-Details/Server-URI", Optional.of(settings.psi())));
        use(given("kms", kms(givenKeys)).orDocument(INITIAL, "App-Server-Info/kms", kms(keys)));
        use(given("gms", unlessEmpty(givenKeys.groupKeyServers()))
                .orDocument(INITIAL, "GMS-URI", unlessEmpty(keys.groupKeyServers())));
        int index = settings.signOn().userProfileIndex();
        use(given("user-profile-index", ifGiven(settings.given().userProfileIndex(), index))
                .orDefault(index));
    }

    /** Without its service configuration, a client that can have a CSK takes the standard's default, which is on. */
    private XmlProtection chooseXmlProtection() {
        boolean assumed = documents.lacksServiceConfiguration() && mayHaveCsk();
        Optional<XmlProtection> byInitial = documents
                .initial()
                .filter(initial -> initial.confidentiality().isPresent()
                        || initial.integrity().isPresent())
                .map(initial -> XmlProtection.of(
                        initial.confidentiality().orElse(assumed),
                        initial.integrity().orElse(assumed)));
        if (documents.lacksServiceConfiguration()
                && byInitial.isEmpty()
                && settings.xml().given() == null) {
            faults.add("no document says whether XML is protected, so XML protection is "
                    + (assumed ? "on, as the standard's default is" : "off, since the client has no keys for it")
                    + "; set it by hand if the server expects otherwise");
        }
        return use(given("xml-protection", Optional.ofNullable(settings.xml().given()))
                        .orDocument(
                                SERVICE,
                                "signalling-protection",
                                documents
                                        .service()
                                        .map(service ->
                                                XmlProtection.of(service.confidentiality(), service.integrity())))
                        .orDocument(
                                INITIAL,
                                "confidentiality-protection-enabled and integrity-protection-enabled",
                                byInitial)
                        .orDefault(XmlProtection.of(assumed, assumed)))
                .orElseThrow();
    }

    private boolean mayHaveCsk() {
        KeyMaterial keys = settings.security().keys();
        return !keys.servers().isEmpty()
                || !keys.issued().keySets().isEmpty()
                || keys.shared().stream().anyMatch(SharedKey::isCsk);
    }

    /** The access token goes to the content server, so a client on TLS takes only an https URL. */
    private Optional<List<URI>> contentServer(String text) {
        String fault = "the user profile's MCDataContentServerURI is not used";
        try {
            URI url = HttpUrls.read(text, fault);
            if (transport != Transport.TLS || "https".equalsIgnoreCase(url.getScheme())) {
                return Optional.of(List.of(url));
            }
            faults.add(fault + ": with the transport TLS, a content server's URL must be https");
        } catch (TransferFault unusable) {
            faults.add(String.valueOf(unusable.getMessage()));
        }
        return Optional.empty();
    }

    private ResourcePriorities choosePriorities() {
        Map<Level, String> values = new EnumMap<>(Level.class);
        Map<Level, Optional<String>> documented = Map.of(
                Level.EMERGENCY, service(ServiceConfiguration::emergencyPriority),
                Level.IMMINENT_PERIL, service(ServiceConfiguration::imminentPerilPriority),
                Level.NORMAL, service(ServiceConfiguration::normalPriority));
        for (Level level : List.of(Level.EMERGENCY, Level.IMMINENT_PERIL, Level.NORMAL)) {
            String word = level.name().toLowerCase(Locale.ROOT).replace('_', '-');
            String element = word + "-resource-priority";
            Optional<String> value = documented.getOrDefault(level, Optional.empty());
            if (value.filter(text -> !ResourcePriorities.isValue(text)).isPresent()) {
                faults.add("the service configuration's " + element + " is not used: it is not like mcpttp.15");
            }
            use(given(word + "-priority", settings.link().resourcePriorities().valueFor(level))
                            .orDocument(SERVICE, element, value.filter(ResourcePriorities::isValue)))
                    .ifPresent(chosen -> values.put(level, chosen));
        }
        return new ResourcePriorities(values);
    }

    private void listLimits() {
        use(documented(
                "max-short-data-size", SERVICE, SendPermissions.MAX_SDS, service(it -> boxed(it.maxShortData()))));
        use(documented("max-file-size", SERVICE, SendPermissions.MAX_FD, service(it -> boxed(it.maxFile()))));
        use(documented(
                "max-one-to-one-size",
                PROFILE,
                SendPermissions.MAX_ONE_TO_ONE,
                profile(it -> boxed(it.maxOneToOneSize()))));
    }

    /**
     * A group whose document is missing is protected if the server has ever sent a key for it, and otherwise keeps the
     * value of its last document. Status IDs come only from a confirmed document, because a status that is not listed
     * is discarded.
     */
    private void chooseForGroup(McDataId group, ProtectionHistory history, DocumentSnapshot confirmed) {
        Optional<GroupDefinition> document =
                Optional.ofNullable(documents.groups().get(group));
        use(documented(
                                "protect-media",
                                GROUP,
                                "mcdata-protect-media",
                                document.map(GroupDefinition::requiresProtection))
                        .orDocument(
                                "group's keys", "GMK-GKTPs", Optional.of(true).filter(any -> history.hadKeys(group)))
                        .orDocument("last " + GROUP, "mcdata-protect-media", history.lastDocumented(group))
                        .ofGroup(group))
                .ifPresent(demanded -> protection.put(group, demanded));
        Optional<Set<Integer>> listedIds = Optional.ofNullable(
                        confirmed.groups().get(group))
                .map(definition -> definition.statuses().keySet())
                .filter(ids -> !ids.isEmpty());
        Optional<Set<Integer>> givenIds =
                Optional.ofNullable(settings.sds().statuses().get(group)).map(TreeSet::new);
        use(given("statuses", givenIds)
                        .orDocument(GROUP, "mcdata-enhanced-status-operational-values", listedIds)
                        .ofGroup(group))
                .ifPresent(ids -> statusIds.put(group, ids));
        document.ifPresent(limits -> {
            use(documented("max-short-data-size", GROUP, SendPermissions.MAX_GROUP_SDS, boxed(limits.maxShortData()))
                    .ofGroup(group));
            use(documented("max-file-size", GROUP, SendPermissions.MAX_GROUP_FD, boxed(limits.maxFile()))
                    .ofGroup(group));
            use(documented("max-request-size", GROUP, SendPermissions.MAX_OWN_REQUEST, boxed(limits.maxOwnRequest()))
                    .ofGroup(group));
        });
    }

    private static Optional<URI> kms(KeyMaterial keys) {
        return keys.servers().stream().findFirst().map(KmsClient::url);
    }

    private static <T> Optional<T> ifGiven(boolean given, T value) {
        return given ? Optional.of(value) : Optional.empty();
    }

    private <T> Optional<T> service(Function<ServiceConfiguration, Optional<T>> element) {
        return documents.service().flatMap(element);
    }

    private <T> Optional<T> profile(Function<ProfileDefinition, Optional<T>> element) {
        return documents.profile().flatMap(element);
    }

    private static <T> Optional<List<T>> unlessEmpty(List<T> list) {
        return list.isEmpty() ? Optional.empty() : Optional.of(list);
    }

    private static Optional<Long> boxed(OptionalLong value) {
        return value.stream().boxed().findFirst();
    }

    public List<Setting> list() {
        return List.copyOf(listed);
    }

    public List<URI> contentServers() {
        return contentServers;
    }

    public ResourcePriorities priorities() {
        return priorities;
    }

    /** The group to which an alert goes if the user names none. */
    public Optional<McDataId> alertGroup() {
        return alertGroup;
    }

    /** Why each of the documents' unusable values has been left out. */
    List<String> faults() {
        return faults;
    }

    int maxPayloadSize() {
        return maxPayloadSize;
    }

    XmlProtection xmlProtection() {
        return xmlProtection;
    }

    List<McDataId> groups() {
        return groups;
    }

    List<McDataId> implicitAffiliations() {
        return implicitAffiliations;
    }

    boolean checksLocally() {
        return checksLocally;
    }

    boolean requiresProtection(McDataId group) {
        return protection.getOrDefault(group, false);
    }

    boolean knowsProtection(McDataId group) {
        return protection.containsKey(group);
    }

    Optional<Set<Integer>> statusIds(McDataId group) {
        return Optional.ofNullable(statusIds.get(group));
    }
}
