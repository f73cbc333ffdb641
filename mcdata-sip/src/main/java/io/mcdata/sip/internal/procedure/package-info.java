/** What the procedures for short data, sessions and files share. */
@NullMarked
package io.mcdata.sip.internal.procedure;

import org.jspecify.annotations.NullMarked;
