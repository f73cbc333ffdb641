/** The bodies of MCData's SIP requests (TS 24.282 6.4 and Annex D): multipart and the XML documents. */
@NullMarked
package io.mcdata.mime.internal;

import org.jspecify.annotations.NullMarked;
