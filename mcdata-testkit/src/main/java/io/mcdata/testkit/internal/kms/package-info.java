/** The lab's key management server. */
@NullMarked
package io.mcdata.testkit.internal.kms;

import org.jspecify.annotations.NullMarked;
