/** Finds the SIP core of a domain by NAPTR and SRV records (RFC 3263). */
@NullMarked
package io.mcdata.sip.internal.dns;

import org.jspecify.annotations.NullMarked;
