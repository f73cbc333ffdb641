/** The client's side of the store. */
@NullMarked
package io.mcdata.core.internal.history;

import org.jspecify.annotations.NullMarked;
