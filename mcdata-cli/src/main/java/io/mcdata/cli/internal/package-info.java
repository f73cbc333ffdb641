/** The entry point of the command line. */
@NullMarked
package io.mcdata.cli.internal;

import org.jspecify.annotations.NullMarked;
