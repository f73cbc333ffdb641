/** Follows the registration event (RFC 3680), by which an IMS core shortens or ends a registration. */
@NullMarked
package io.mcdata.sip.internal.regevent;

import org.jspecify.annotations.NullMarked;
