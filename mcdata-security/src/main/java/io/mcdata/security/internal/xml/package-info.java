/** Encrypts, decrypts, signs and verifies XML (TS 33.180 9.3 and Annex F.1.4). Not API. */
@NullMarked
package io.mcdata.security.internal.xml;

import org.jspecify.annotations.NullMarked;
