/** Turns the options into logins at the identity server. Not API. */
@NullMarked
package io.mcdata.cli.internal.login;

import org.jspecify.annotations.NullMarked;
