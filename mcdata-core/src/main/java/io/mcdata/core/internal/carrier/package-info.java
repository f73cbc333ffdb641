/** What passes between the service rules and a carrier: SIP, MSRP or off-network UDP. */
@NullMarked
package io.mcdata.core.internal.carrier;

import org.jspecify.annotations.NullMarked;
