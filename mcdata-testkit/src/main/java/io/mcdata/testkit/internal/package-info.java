/** Joins the lab's parts, and takes each request to its function. */
@NullMarked
package io.mcdata.testkit.internal;

import org.jspecify.annotations.NullMarked;
