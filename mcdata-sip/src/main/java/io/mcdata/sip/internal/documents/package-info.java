/** Fetches the operator's documents, keeps their last good copies, and follows their changes. */
@NullMarked
package io.mcdata.sip.internal.documents;

import org.jspecify.annotations.NullMarked;
