/** Logging in at the operator's identity server. Start with {@link io.mcdata.oidc.OidcLogin}. */
@NullMarked
package io.mcdata.oidc;

import org.jspecify.annotations.NullMarked;
