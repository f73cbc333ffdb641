/** What the builder collects. */
@NullMarked
package io.mcdata.sip.internal.config;

import org.jspecify.annotations.NullMarked;
