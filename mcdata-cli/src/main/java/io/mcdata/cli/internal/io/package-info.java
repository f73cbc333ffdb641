/** The command line's input and output: files, the terminal, JSON, CSV, failures and advice. */
@NullMarked
package io.mcdata.cli.internal.io;

import org.jspecify.annotations.NullMarked;
