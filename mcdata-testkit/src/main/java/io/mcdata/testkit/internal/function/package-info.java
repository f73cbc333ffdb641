/** The lab's MCData functions, one for each procedure. */
@NullMarked
package io.mcdata.testkit.internal.function;

import org.jspecify.annotations.NullMarked;
