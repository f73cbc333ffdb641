package io.mcdata.sip.internal.documents.source;

import io.mcdata.codec.Octets;
import java.net.URI;
import java.util.Optional;

/** A document as a server sent it, with the ETag header that came with it. */
public record DocumentCopy(URI url, Optional<String> entityTag, Octets content) {}
