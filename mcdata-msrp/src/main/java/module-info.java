/** Frames MSRP (RFC 4975) and runs its connections. This module has no API. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.msrp {
    requires static transitive org.jspecify;

    exports io.mcdata.msrp.internal to
            io.mcdata.sip,
            io.mcdata.testkit,
            io.mcdata.cli;
}
