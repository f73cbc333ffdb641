/** Applies the operator's documents: the settings in force, and the checks before sending. Not API. */
@NullMarked
package io.mcdata.sip.internal.policy;

import org.jspecify.annotations.NullMarked;
