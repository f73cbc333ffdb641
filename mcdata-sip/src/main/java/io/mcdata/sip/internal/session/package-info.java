/** SDS sessions (TS 24.282 9.2.4). */
@NullMarked
package io.mcdata.sip.internal.session;

import org.jspecify.annotations.NullMarked;
