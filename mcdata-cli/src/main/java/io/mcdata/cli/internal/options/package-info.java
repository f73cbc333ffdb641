/** Reads what the user typed or saved, and turns it into the settings of a client. */
@NullMarked
package io.mcdata.cli.internal.options;

import org.jspecify.annotations.NullMarked;
