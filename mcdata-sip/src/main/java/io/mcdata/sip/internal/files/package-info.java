/** A file's bytes: on the disk, and to and from a content server. */
@NullMarked
package io.mcdata.sip.internal.files;

import org.jspecify.annotations.NullMarked;
