/** The SQLite table of emergency alerts. */
@NullMarked
package io.mcdata.store.internal.alerts;

import org.jspecify.annotations.NullMarked;
