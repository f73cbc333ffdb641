/** The exchanges with the identity server (TS 24.482 6.2). Not API. */
@NullMarked
package io.mcdata.oidc.internal.flow;

import org.jspecify.annotations.NullMarked;
