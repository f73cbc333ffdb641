/** Small rules and containers that several procedures share. */
@NullMarked
package io.mcdata.core.internal.util;

import org.jspecify.annotations.NullMarked;
