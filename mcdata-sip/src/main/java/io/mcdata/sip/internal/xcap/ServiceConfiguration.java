package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.Octets;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The on-network part of the MCData service configuration (TS 24.484 10.4). Sizes are in octets.
 *
 * @param maxSignallingPayload max-payload-size-sds-cplane-bytes, above which short data goes by MSRP
 * @param maxShortData max-data-size-sds-bytes
 * @param maxFile max-data-size-fd-bytes
 * @param confidentiality whether XML is encrypted, which is so if the element is absent
 * @param integrity whether XML is signed, which is so if the element is absent
 * @param emergencyPriority the Resource-Priority value as {@code namespace.priority}, like the two that follow
 */
public record ServiceConfiguration(
        OptionalLong maxSignallingPayload,
        OptionalLong maxShortData,
        OptionalLong maxFile,
        boolean confidentiality,
        boolean integrity,
        Optional<String> emergencyPriority,
        Optional<String> imminentPerilPriority,
        Optional<String> normalPriority) {
    public static final int MAX_SIZE = 256 * 1024;

    public static ServiceConfiguration read(Octets content) throws MalformedDocumentException {
        Selection parameters =
                Selection.root(content, MAX_SIZE, "service-configuration-info").at("service-configuration-params");
        Selection onNetwork = parameters.at("on-network");
        Selection sizes = onNetwork.at("tx-and-rx-control");
        Selection protection = onNetwork.at("signalling-protection");
        return new ServiceConfiguration(
                sizes.at("max-payload-size-sds-cplane-bytes").number(),
                sizes.at("max-data-size-sds-bytes").number(),
                sizes.at("max-data-size-fd-bytes").number(),
                protection.at("confidentiality-protection").flag().orElse(true),
                protection.at("integrity-protection").flag().orElse(true),
                priority(onNetwork.anywhere("emergency-resource-priority")),
                priority(onNetwork.anywhere("imminent-peril-resource-priority")),
                priority(onNetwork.anywhere("normal-resource-priority")));
    }

    private static Optional<String> priority(Selection element) {
        Optional<String> priority = element.at("resource-priority-priority").text();
        return element.at("resource-priority-namespace")
                .text()
                .flatMap(namespace -> priority.map(value -> namespace + "." + value));
    }
}
