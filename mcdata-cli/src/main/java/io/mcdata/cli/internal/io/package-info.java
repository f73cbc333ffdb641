/** What the command line tells its user. */
@NullMarked
package io.mcdata.cli.internal.io;

import org.jspecify.annotations.NullMarked;
