/** The keeping and the renewal of a login's tokens. Not API. */
@NullMarked
package io.mcdata.oidc.internal.tokens;

import org.jspecify.annotations.NullMarked;
