/** Not API. */
@NullMarked
package io.mcdata.offnet.internal;

import org.jspecify.annotations.NullMarked;
