/** Sends a dialog's messages on its MSRP stream. Not API. */
@NullMarked
package io.mcdata.sip.internal.stream;

import org.jspecify.annotations.NullMarked;
