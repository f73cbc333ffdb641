/** The files in which users keep keys. Not API. */
@NullMarked
package io.mcdata.security.internal.keys;

import org.jspecify.annotations.NullMarked;
