/** How the lab reaches its users. */
@NullMarked
package io.mcdata.testkit.internal.delivery;

import org.jspecify.annotations.NullMarked;
