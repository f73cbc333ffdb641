/** Turns a capture file's bytes into whole SIP, MSRP and off-network messages, in bounded memory. */
@NullMarked
package io.mcdata.cli.internal.capture;

import org.jspecify.annotations.NullMarked;
