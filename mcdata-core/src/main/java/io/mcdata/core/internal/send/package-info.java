/** Makes messages and notifications, and follows each one to its result. */
@NullMarked
package io.mcdata.core.internal.send;

import org.jspecify.annotations.NullMarked;
