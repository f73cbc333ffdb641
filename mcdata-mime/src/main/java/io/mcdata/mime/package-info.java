/** Builds and reads the bodies of MCData SIP requests. */
@NullMarked
package io.mcdata.mime;

import org.jspecify.annotations.NullMarked;
