/** The location-info document (TS 24.282 Annex D.4): its values, its reader and its writer. */
@NullMarked
package io.mcdata.mime.internal.location;

import org.jspecify.annotations.NullMarked;
