/** The lab's identity management server. Not API. */
@NullMarked
package io.mcdata.testkit.internal.idms;

import org.jspecify.annotations.NullMarked;
