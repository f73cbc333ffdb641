/** A console that has a JAIN-SIP stack of its own, and adds MCData to that stack. */
@NullMarked
package io.mcdata.examples.attach;

import org.jspecify.annotations.NullMarked;
