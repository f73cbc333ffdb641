/** The commands for a user's account with the operator. Not API. */
@NullMarked
package io.mcdata.cli.internal.account;

import org.jspecify.annotations.NullMarked;
