/** Hands events to the application, and counts them. */
@NullMarked
package io.mcdata.core.internal.events;

import org.jspecify.annotations.NullMarked;
