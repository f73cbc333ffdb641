/**
 * Builds and reads the bodies of MCData SIP requests (3GPP TS 24.282), for use with any SIP stack.
 *
 * <p>To send, collect an {@link io.mcdata.mime.McDataInfo} and the codec's messages in {@link
 * io.mcdata.mime.McDataParts}, and let a {@link io.mcdata.mime.MultipartCodec} pack them into a {@link
 * io.mcdata.mime.Body}. {@link io.mcdata.mime.ServiceHeaders} has the headers that the request needs. To receive, go
 * the opposite way.
 */
@NullMarked
package io.mcdata.mime;

import org.jspecify.annotations.NullMarked;
