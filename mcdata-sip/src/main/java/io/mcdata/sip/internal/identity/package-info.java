/** The IDs by which the registrar and the MCData server know a client. */
@NullMarked
package io.mcdata.sip.internal.identity;

import org.jspecify.annotations.NullMarked;
