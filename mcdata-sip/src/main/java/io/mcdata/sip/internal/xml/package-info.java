/** Protects the XML in SIP bodies on the way out, and verifies and opens it on the way in (TS 24.282 6.5). Not API. */
@NullMarked
package io.mcdata.sip.internal.xml;

import org.jspecify.annotations.NullMarked;
