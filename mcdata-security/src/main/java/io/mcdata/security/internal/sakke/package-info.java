/**
 * SAKKE (RFC 6508) with parameter set 1 of RFC 6509, for a holder of KMS-issued keys. Not API.
 *
 * <p>Bouncy Castle supplies only the constants. Its own SAKKE classes need the KMS master secret, and hash integers at
 * their minimal signed length, which is wrong for most inputs.
 */
@NullMarked
package io.mcdata.security.internal.sakke;

import org.jspecify.annotations.NullMarked;
