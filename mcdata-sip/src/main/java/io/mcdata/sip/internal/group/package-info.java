/** Receives regroup notices and affiliation commands. */
@NullMarked
package io.mcdata.sip.internal.group;

import org.jspecify.annotations.NullMarked;
