/** Holds what attaching needs to know of a host's stock JAIN-SIP stack: its resolver and its server transactions. */
@NullMarked
package io.mcdata.sip.internal.jain.host;

import org.jspecify.annotations.NullMarked;
