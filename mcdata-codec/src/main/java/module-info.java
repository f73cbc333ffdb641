/** Turns the messages of TS 24.282 clause 15 into bytes and back. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.codec {
    requires static transitive org.jspecify;
    requires java.xml;

    exports io.mcdata.codec;
    exports io.mcdata.codec.internal to
            io.mcdata.security,
            io.mcdata.sip,
            io.mcdata.offnet,
            io.mcdata.cli;
    exports io.mcdata.codec.internal.xml to
            io.mcdata.mime,
            io.mcdata.security,
            io.mcdata.sip,
            io.mcdata.cli;
}
