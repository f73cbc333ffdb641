/** Holds the lab server, its KMS, the server check and the manual clock. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.testkit {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.sip;
    requires io.mcdata.mime;
    requires io.mcdata.msrp;
    requires jdk.httpserver;
    requires org.bouncycastle.pkix;
    requires org.bouncycastle.provider;

    exports io.mcdata.testkit;
    exports io.mcdata.testkit.internal.tls to
            io.mcdata.cli;
}
