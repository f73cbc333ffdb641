/** Joins one client's parts, and takes each received request to its procedure. */
@NullMarked
package io.mcdata.sip.internal;

import org.jspecify.annotations.NullMarked;
