/** Recognises the requests that belong to no conversation, such as alerts, and puts them and their XML into words. */
@NullMarked
package io.mcdata.cli.internal.procedure;

import org.jspecify.annotations.NullMarked;
