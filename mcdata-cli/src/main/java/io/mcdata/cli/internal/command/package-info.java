/** The commands, and what each needs for itself. */
@NullMarked
package io.mcdata.cli.internal.command;

import org.jspecify.annotations.NullMarked;
