/** Gets the client on the network, and keeps it there. */
@NullMarked
package io.mcdata.sip.internal.signon;

import org.jspecify.annotations.NullMarked;
