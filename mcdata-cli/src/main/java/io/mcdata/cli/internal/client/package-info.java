/** Opens and connects the client of a command. */
@NullMarked
package io.mcdata.cli.internal.client;

import org.jspecify.annotations.NullMarked;
