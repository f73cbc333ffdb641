/** Takes the group master keys (GMKs) that the group management server sends, and lets messages wait for them. */
@NullMarked
package io.mcdata.core.internal.gmk;

import org.jspecify.annotations.NullMarked;
