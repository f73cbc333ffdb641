/** The commands that act as one MCData user, and the command that lists what that user has stored. */
@NullMarked
package io.mcdata.cli.internal.messaging;

import org.jspecify.annotations.NullMarked;
