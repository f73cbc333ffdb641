/** Short data between units with no server, over UDP (TS 24.282 9.3 and 12.3). */
@NullMarked
package io.mcdata.offnet;

import org.jspecify.annotations.NullMarked;
