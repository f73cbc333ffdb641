/** Carries short data in UDP datagrams: their format, their repeats and the sockets. */
@NullMarked
package io.mcdata.offnet.internal;

import org.jspecify.annotations.NullMarked;
