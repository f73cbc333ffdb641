/** The settings of a login. Not API. */
@NullMarked
package io.mcdata.oidc.internal.config;

import org.jspecify.annotations.NullMarked;
