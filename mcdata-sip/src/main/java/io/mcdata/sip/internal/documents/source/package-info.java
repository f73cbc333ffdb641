/** Gets documents from an XCAP server by HTTPS, and from the folder of last good copies. */
@NullMarked
package io.mcdata.sip.internal.documents.source;

import org.jspecify.annotations.NullMarked;
