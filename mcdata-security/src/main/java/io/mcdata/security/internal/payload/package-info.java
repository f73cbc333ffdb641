/** Protected payloads and protected files (TS 33.180 8.5). Not API. */
@NullMarked
package io.mcdata.security.internal.payload;

import org.jspecify.annotations.NullMarked;
