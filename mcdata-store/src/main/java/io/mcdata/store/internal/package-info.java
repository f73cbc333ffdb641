/** The SQLite file: its format, its rows, its locks and its leases. */
@NullMarked
package io.mcdata.store.internal;

import org.jspecify.annotations.NullMarked;
