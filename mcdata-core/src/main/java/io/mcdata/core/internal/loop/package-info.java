/** The client's event loop, its timers and its threads. */
@NullMarked
package io.mcdata.core.internal.loop;

import org.jspecify.annotations.NullMarked;
