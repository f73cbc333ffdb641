/** Service authorisation, and the access tokens for it. */
@NullMarked
package io.mcdata.sip.internal.auth;

import org.jspecify.annotations.NullMarked;
