/** Our own JAIN-SIP provider: a stack with no thread and no socket, which runs on the loop and our flows. Not API. */
@NullMarked
package io.mcdata.sip.internal.jain.stack;

import org.jspecify.annotations.NullMarked;
