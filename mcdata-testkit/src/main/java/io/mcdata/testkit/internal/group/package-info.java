/** The lab's ad hoc groups and regroups. */
@NullMarked
package io.mcdata.testkit.internal.group;

import org.jspecify.annotations.NullMarked;
