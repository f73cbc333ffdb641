/** The queue of what is to be sent, with its order, its retries and its record in the store. */
@NullMarked
package io.mcdata.core.internal.outbox;

import org.jspecify.annotations.NullMarked;
