/** The lab's function for emergency alerts and for the emergency states of groups. */
@NullMarked
package io.mcdata.testkit.internal.emergency;

import org.jspecify.annotations.NullMarked;
