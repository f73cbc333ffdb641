/** Holds a client's keys, and gets them from files, the KMS and the user's vault. */
@NullMarked
package io.mcdata.core.internal.keyring;

import org.jspecify.annotations.NullMarked;
