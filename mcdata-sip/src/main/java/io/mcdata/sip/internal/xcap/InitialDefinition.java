package io.mcdata.sip.internal.xcap;

import io.mcdata.codec.internal.xml.MalformedXmlException;
import io.mcdata.codec.internal.xml.XmlReader;
import io.mcdata.core.McDataId;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.sip.internal.files.HttpUrls;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;

/**
 * All that the client reads of the UE initial configuration (TS 24.484 7.2).
 *
 * @param cmsPsi the cms element if that is a SIP URI, which then takes the subscription to the documents
 * @param httpProxy the http-proxy element as written, unless the element is empty or names the CMS itself
 * @param confidentiality confidentiality-protection-enabled
 * @param integrity integrity-protection-enabled
 */
public record InitialDefinition(
        Optional<McDataId> psi,
        Optional<URI> authorisationEndpoint,
        Optional<URI> tokenEndpoint,
        Optional<String> oauthClientId,
        Optional<URI> kms,
        Optional<McDataId> groupServer,
        Optional<McDataId> cmsPsi,
        Optional<URI> cmsRoot,
        Optional<URI> gmsRoot,
        Optional<String> httpProxy,
        Optional<Boolean> confidentiality,
        Optional<Boolean> integrity) {
    public static final int MAX_SIZE = XmlReader.MAX_FILE_SIZE;

    /** Reads the document as a server sent it, or as a person saved it. */
    public static InitialDefinition read(byte[] bytes) throws MalformedDocumentException {
        Selection root;
        try {
            root = Selection.root(XmlReader.readFile(bytes), "mcptt-UE-initial-configuration");
        } catch (MalformedXmlException e) {
            throw new MalformedDocumentException(bytes.length == 0 ? "it is empty" : e.getMessage());
        }
        Selection onNetwork = root.at("on-network");
        if (!onNetwork.isPresent()) {
            throw new MalformedDocumentException("it has no on-network element");
        }
        Selection servers = onNetwork.at("App-Server-Info");
        Optional<URI> cmsRoot = url(onNetwork.at("CMS-XCAP-root-URI"));
        return new InitialDefinition(
                sipUri(root.anywhere("MCData-Service-Details").at("Server-URI")),
                url(servers.at("idms-auth-endpoint")),
                url(servers.at("idms-token-endpoint")),
                root.anywhere("Idm-Client-Id").text(),
                url(servers.at("kms")),
                sipUri(onNetwork.at("GMS-URI")),
                servers.at("cms").text().filter(InitialDefinition::isSipUri).flatMap(PeerIds::read),
                cmsRoot,
                url(onNetwork.at("GMS-XCAP-root-URI")),
                servers.at("http-proxy").text().filter(proxy -> !isAt(proxy, cmsRoot)),
                onNetwork.at("confidentiality-protection-enabled").flag(),
                onNetwork.at("integrity-protection-enabled").flag());
    }

    private static boolean isSipUri(String text) {
        return text.matches("(?is)sips?:.+");
    }

    private static Optional<McDataId> sipUri(Selection element) throws MalformedDocumentException {
        Optional<McDataId> uri =
                element.text().filter(InitialDefinition::isSipUri).flatMap(PeerIds::read);
        if (uri.isEmpty() && element.text().isPresent()) {
            throw element.fault("is not a SIP URI");
        }
        return uri;
    }

    /** Reads an http or https URL. Whoever would send a secret there insists on https. */
    private static Optional<URI> url(Selection element) throws MalformedDocumentException {
        Optional<String> text = element.text();
        if (text.isEmpty()) {
            return Optional.empty();
        }
        try {
            URI url = withScheme(text.get());
            Optional<String> objection = HttpUrls.objection(url);
            if (objection.isPresent()) {
                throw element.fault("is not a usable URL: " + objection.get());
            }
            return Optional.of(url);
        } catch (URISyntaxException e) {
            throw element.fault("is not a URL");
        }
    }

    private static URI withScheme(String address) throws URISyntaxException {
        return new URI(address.contains("://") ? address : "https://" + address);
    }

    private static boolean isAt(String proxy, Optional<URI> root) {
        try {
            URI url = withScheme(proxy);
            return HttpUrls.objection(url).isEmpty()
                    && root.map(HttpUrls::origin).equals(Optional.of(HttpUrls.origin(url)));
        } catch (URISyntaxException e) {
            return false;
        }
    }
}
