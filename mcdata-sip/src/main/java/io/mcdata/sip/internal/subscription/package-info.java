/** Subscribes to SIP events (RFC 6665), whatever their event package, and routes each NOTIFY to its subscription. */
@NullMarked
package io.mcdata.sip.internal.subscription;

import org.jspecify.annotations.NullMarked;
