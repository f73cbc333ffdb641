/** Group affiliation and functional aliases. */
@NullMarked
package io.mcdata.sip.internal.presence;

import org.jspecify.annotations.NullMarked;
