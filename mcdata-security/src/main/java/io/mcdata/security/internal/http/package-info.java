/** The JDK's HTTP client, made so that no thread outlives it. The KMS client and downloads share it. Not API. */
@NullMarked
package io.mcdata.security.internal.http;

import org.jspecify.annotations.NullMarked;
