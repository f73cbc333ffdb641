/** Answers the challenges of IMS AKA (RFC 3310, RFC 4169), and holds the Milenage functions (TS 35.206). */
@NullMarked
package io.mcdata.sip.internal.aka;

import org.jspecify.annotations.NullMarked;
