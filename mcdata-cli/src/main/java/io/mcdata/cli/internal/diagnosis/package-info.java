/** The commands that examine a server or its traffic. */
@NullMarked
package io.mcdata.cli.internal.diagnosis;

import org.jspecify.annotations.NullMarked;
