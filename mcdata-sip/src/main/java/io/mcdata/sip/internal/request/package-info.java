/** Reading and checking the parts of a request. Not API. */
@NullMarked
package io.mcdata.sip.internal.request;

import org.jspecify.annotations.NullMarked;
