/** The commands that run the lab server. */
@NullMarked
package io.mcdata.cli.internal.lab;

import org.jspecify.annotations.NullMarked;
