/** The client's side of the store: batched writes, the lease, the retention and the in-memory store. */
@NullMarked
package io.mcdata.core.internal.history;

import org.jspecify.annotations.NullMarked;
