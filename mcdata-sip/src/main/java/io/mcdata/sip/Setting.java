package io.mcdata.sip;

import io.mcdata.core.McDataId;
import java.util.Optional;

/**
 * One setting in force, and where its value came from. A value given by hand wins over the operator's documents, which
 * win over the default. It is immutable, and holds no secret. {@code toString()} is one line for people. Do not
 * implement it: a later release may add methods.
 */
public interface Setting {
    /** Where a value came from. */
    enum Source {
        /** The application set the value. */
        GIVEN,
        /** One of the operator's documents supplies the value, and may change it while the client runs. */
        DOCUMENT,
        /** Neither the application nor a document gives a value. */
        DEFAULT
    }

    /** The setting's name, such as {@code max-payload}. A later release may add settings. */
    String name();

    /** The group, if the setting is one group's. */
    Optional<McDataId> group();

    /** The value as one printable line, or {@code none}. The items of a list are separated by commas. */
    String value();

    Source source();

    /** The document in words, such as "service configuration", if the source is a document. */
    Optional<String> document();

    /** The name of the document's element, if the source is a document. */
    Optional<String> element();
}
