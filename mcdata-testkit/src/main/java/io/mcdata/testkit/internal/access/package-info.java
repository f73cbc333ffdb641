/** Who may use the lab: registration, digest and service authorisation. */
@NullMarked
package io.mcdata.testkit.internal.access;

import org.jspecify.annotations.NullMarked;
