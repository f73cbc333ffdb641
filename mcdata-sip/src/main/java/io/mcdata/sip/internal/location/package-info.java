/** Location reporting (TS 24.282 clause 17): asking where others are, and telling the server where we are. */
@NullMarked
package io.mcdata.sip.internal.location;

import org.jspecify.annotations.NullMarked;
