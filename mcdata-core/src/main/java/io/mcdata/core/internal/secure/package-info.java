/** Protects what is sent, opens what is received, and refuses replays. */
@NullMarked
package io.mcdata.core.internal.secure;

import org.jspecify.annotations.NullMarked;
