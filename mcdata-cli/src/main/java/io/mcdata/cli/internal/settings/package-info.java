/** Reads what users type and save: flags, variables, profiles, tokens and certificates. */
@NullMarked
package io.mcdata.cli.internal.settings;

import org.jspecify.annotations.NullMarked;
