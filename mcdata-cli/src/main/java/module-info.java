/** Holds the mcdata command. This module has no API. */
// HdrHistogram has no module descriptor.
@SuppressWarnings("requires-automatic")
module io.mcdata.cli {
    requires static transitive org.jspecify;
    requires io.mcdata.mime;
    requires io.mcdata.msrp;
    requires io.mcdata.offnet;
    requires io.mcdata.oidc;
    requires io.mcdata.store;
    requires io.mcdata.testkit;
    requires com.fasterxml.jackson.core;
    requires HdrHistogram;
    requires info.picocli;
    requires org.bouncycastle.pkix;
    requires org.bouncycastle.provider;

    opens io.mcdata.cli.internal to
            info.picocli;
    opens io.mcdata.cli.internal.account to
            info.picocli;
    opens io.mcdata.cli.internal.diagnosis to
            info.picocli;
    opens io.mcdata.cli.internal.lab to
            info.picocli;
    opens io.mcdata.cli.internal.messaging to
            info.picocli;
    opens io.mcdata.cli.internal.options to
            info.picocli;
}
