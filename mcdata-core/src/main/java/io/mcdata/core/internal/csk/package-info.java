/** The life of the client-server key (CSK): upload, download, renewal and retirement. Not API. */
@NullMarked
package io.mcdata.core.internal.csk;

import org.jspecify.annotations.NullMarked;
