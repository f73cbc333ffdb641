/** The MCData signalling inside an INVITE dialog: INFO requests, and changes of the urgency. */
@NullMarked
package io.mcdata.sip.internal.dialog;

import org.jspecify.annotations.NullMarked;
