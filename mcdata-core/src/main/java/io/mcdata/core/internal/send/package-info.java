/** The outbox, and what follows a message until it has a result. */
@NullMarked
package io.mcdata.core.internal.send;

import org.jspecify.annotations.NullMarked;
