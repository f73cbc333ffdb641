/** The rules for emergency alerts and for the emergency states of groups, which no transport changes. */
@NullMarked
package io.mcdata.core.internal.emergency;

import org.jspecify.annotations.NullMarked;
