/** Joins the service rules of one client, and starts and ends them. */
@NullMarked
package io.mcdata.core.internal;

import org.jspecify.annotations.NullMarked;
