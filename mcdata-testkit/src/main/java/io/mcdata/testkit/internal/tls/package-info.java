/** Certificates and TLS contexts for the lab. */
@NullMarked
package io.mcdata.testkit.internal.tls;

import org.jspecify.annotations.NullMarked;
