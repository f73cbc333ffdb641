/** Serves the lab's configuration documents, group documents and group keys, and notifies their changes. */
@NullMarked
package io.mcdata.testkit.internal.documents;

import org.jspecify.annotations.NullMarked;
