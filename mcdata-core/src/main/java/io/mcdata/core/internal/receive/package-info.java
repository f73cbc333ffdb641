/** Checks and stores what arrives, notifies its sender and hands it to the application. */
@NullMarked
package io.mcdata.core.internal.receive;

import org.jspecify.annotations.NullMarked;
