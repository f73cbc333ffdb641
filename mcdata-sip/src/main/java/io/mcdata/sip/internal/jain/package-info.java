/**
 * Makes JAIN-SIP's messages and dialogs safe to use, on our own provider or on a host's. Not API.
 *
 * <p>Only this package and its sub-package know the library's own classes and their faults, which docs/architecture.md
 * lists.
 */
@NullMarked
package io.mcdata.sip.internal.jain;

import org.jspecify.annotations.NullMarked;
