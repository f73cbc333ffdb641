/** What the lab's builder collects. */
@NullMarked
package io.mcdata.testkit.internal.config;

import org.jspecify.annotations.NullMarked;
