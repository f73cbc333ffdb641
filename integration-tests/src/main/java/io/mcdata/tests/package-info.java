/** This module has only tests. Without any source, Maven warns of a missing class folder and an empty jar. */
package io.mcdata.tests;
