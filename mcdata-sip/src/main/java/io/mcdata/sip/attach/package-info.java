/**
 * Adds MCData to an application that runs a JAIN-SIP stack of its own. This is the only package with JAIN-SIP's types
 * in its signatures. Start at {@link io.mcdata.sip.attach.SipAttachment}.
 */
@NullMarked
package io.mcdata.sip.attach;

import org.jspecify.annotations.NullMarked;
