/** Holds the on-network client, which runs on a JAIN-SIP user agent. */
// The modules that the exports name are compiled later, and JAIN-SIP has no module descriptor.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module io.mcdata.sip {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.core;
    requires transitive jain.sip.ri;
    requires io.mcdata.mime;
    requires io.mcdata.msrp;
    requires java.naming;
    requires java.net.http;
    requires org.slf4j;

    exports io.mcdata.sip;
    exports io.mcdata.sip.attach;
    exports io.mcdata.sip.internal.aka to
            io.mcdata.testkit;
    exports io.mcdata.sip.internal.dialog to
            io.mcdata.testkit;
    exports io.mcdata.sip.internal.fd to
            io.mcdata.cli;
    exports io.mcdata.sip.internal.files to
            io.mcdata.cli;
    exports io.mcdata.sip.internal.jain to
            io.mcdata.testkit;
    exports io.mcdata.sip.internal.media to
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.sip.internal.net to
            io.mcdata.testkit;
    exports io.mcdata.sip.internal.request to
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.sip.internal.ua to
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.sip.internal.wire to
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.sip.internal.xcap to
            io.mcdata.testkit;
    exports io.mcdata.sip.internal.xml to
            io.mcdata.cli,
            io.mcdata.testkit;
}
