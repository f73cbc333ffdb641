/** Reads the operator's UE initial configuration for a command, and lists the settings in force. */
@NullMarked
package io.mcdata.cli.internal.operator;

import org.jspecify.annotations.NullMarked;
