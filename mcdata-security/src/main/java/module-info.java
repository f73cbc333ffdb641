/** Protects payloads and exchanges keys as TS 33.180 specifies. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.security {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.codec;
    requires java.net.http;
    requires java.xml.crypto;
    requires org.bouncycastle.provider;

    exports io.mcdata.security;
    exports io.mcdata.security.internal.bytes to
            io.mcdata.core,
            io.mcdata.offnet,
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.security.internal.http to
            io.mcdata.oidc,
            io.mcdata.sip;
    exports io.mcdata.security.internal.keys to
            io.mcdata.core,
            io.mcdata.offnet,
            io.mcdata.sip,
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.security.internal.kms to
            io.mcdata.core,
            io.mcdata.sip,
            io.mcdata.testkit,
            io.mcdata.cli;
    exports io.mcdata.security.internal.mikey to
            io.mcdata.core,
            io.mcdata.cli;
    exports io.mcdata.security.internal.payload to
            io.mcdata.core,
            io.mcdata.testkit,
            io.mcdata.offnet,
            io.mcdata.cli;
    exports io.mcdata.security.internal.sakke to
            io.mcdata.testkit;
    exports io.mcdata.security.internal.transport to
            io.mcdata.testkit;
    exports io.mcdata.security.internal.xml to
            io.mcdata.cli,
            io.mcdata.core,
            io.mcdata.sip,
            io.mcdata.testkit;
}
