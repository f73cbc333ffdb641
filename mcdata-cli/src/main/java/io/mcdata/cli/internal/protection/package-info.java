/** Opens protected XML for the decoder, which does not know whose traffic it reads. Not API. */
@NullMarked
package io.mcdata.cli.internal.protection;

import org.jspecify.annotations.NullMarked;
