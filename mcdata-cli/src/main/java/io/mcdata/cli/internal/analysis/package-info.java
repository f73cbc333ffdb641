/** Explains SIP, MSRP and MCData messages, and sums up their conversations. */
@NullMarked
package io.mcdata.cli.internal.analysis;

import org.jspecify.annotations.NullMarked;
