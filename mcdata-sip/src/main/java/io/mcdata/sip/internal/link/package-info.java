/** The link between the client and its SIP core. Not API. */
@NullMarked
package io.mcdata.sip.internal.link;

import org.jspecify.annotations.NullMarked;
