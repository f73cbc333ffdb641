/** Builds and reads the bodies of MCData SIP requests. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.mime {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.codec;
    requires jakarta.activation;
    requires jakarta.mail;
    requires java.xml;

    exports io.mcdata.mime;
    exports io.mcdata.mime.internal to
            io.mcdata.sip,
            io.mcdata.testkit;
    exports io.mcdata.mime.internal.location to
            io.mcdata.sip,
            io.mcdata.testkit;
    exports io.mcdata.mime.internal.mcptt to
            io.mcdata.sip,
            io.mcdata.testkit;
}
