package io.mcdata.security.internal.bytes;

import io.mcdata.codec.Octets;

/** One element of a message, for explaining it. The meaning may quote a peer's text. */
public record Field(String name, String clause, int offset, Octets octets, String meaning) {}
