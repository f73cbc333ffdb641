/** The ways in which a message can depart from the standard. */
@NullMarked
package io.mcdata.cli.internal.findings;

import org.jspecify.annotations.NullMarked;
