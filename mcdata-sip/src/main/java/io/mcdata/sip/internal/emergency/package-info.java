/** Sends and receives the SIP requests for emergency alerts, group states and area notices. */
@NullMarked
package io.mcdata.sip.internal.emergency;

import org.jspecify.annotations.NullMarked;
