/** Writes and reads the MCPTT body that every service uses to subscribe to documents. */
@NullMarked
package io.mcdata.mime.internal.mcptt;

import org.jspecify.annotations.NullMarked;
