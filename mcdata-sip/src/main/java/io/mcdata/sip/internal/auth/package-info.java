/** Service authorisation, access tokens and the IDs by which the server knows a client. */
@NullMarked
package io.mcdata.sip.internal.auth;

import org.jspecify.annotations.NullMarked;
