/** File distribution (TS 24.282 clause 10). */
@NullMarked
package io.mcdata.sip.internal.fd;

import org.jspecify.annotations.NullMarked;
