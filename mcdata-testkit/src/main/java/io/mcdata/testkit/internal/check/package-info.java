/** The scenarios of a server check. */
@NullMarked
package io.mcdata.testkit.internal.check;

import org.jspecify.annotations.NullMarked;
