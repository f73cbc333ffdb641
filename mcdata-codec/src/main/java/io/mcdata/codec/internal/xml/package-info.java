/** The one XML reader of all modules. Not API: anything here may change in any release. */
@NullMarked
package io.mcdata.codec.internal.xml;

import org.jspecify.annotations.NullMarked;
