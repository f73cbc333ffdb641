/** Reads, writes and hashes the octets of TS 33.180 structures. */
@NullMarked
package io.mcdata.security.internal.bytes;

import org.jspecify.annotations.NullMarked;
