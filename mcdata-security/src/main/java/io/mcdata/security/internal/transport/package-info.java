/** The transport keys that protect the messages of a KMS (TS 33.180 Annex D), and their file. Not API. */
@NullMarked
package io.mcdata.security.internal.transport;

import org.jspecify.annotations.NullMarked;
