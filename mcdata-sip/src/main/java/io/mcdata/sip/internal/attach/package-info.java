/** Runs clients on the SIP provider of a host application, and keeps their events apart from the host's. */
@NullMarked
package io.mcdata.sip.internal.attach;

import org.jspecify.annotations.NullMarked;
