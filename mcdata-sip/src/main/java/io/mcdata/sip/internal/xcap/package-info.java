/** Reads the operator's XCAP documents (TS 24.484, TS 24.481) and the notices of their changes (RFC 5874). */
@NullMarked
package io.mcdata.sip.internal.xcap;

import org.jspecify.annotations.NullMarked;
