/** The steps of a server check that come before a client can be made. */
@NullMarked
package io.mcdata.testkit.internal.operator;

import org.jspecify.annotations.NullMarked;
