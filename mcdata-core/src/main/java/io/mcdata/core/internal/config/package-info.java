/** What the builders collect for the service rules. */
@NullMarked
package io.mcdata.core.internal.config;

import org.jspecify.annotations.NullMarked;
