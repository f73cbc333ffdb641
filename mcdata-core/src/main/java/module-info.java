/** Holds the service rules that are the same on every transport. */
// The modules that the exports name are compiled later.
@SuppressWarnings("module")
module io.mcdata.core {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.codec;
    requires transitive io.mcdata.security;
    requires org.slf4j;

    exports io.mcdata.core;
    exports io.mcdata.core.internal to
            io.mcdata.offnet,
            io.mcdata.sip;
    exports io.mcdata.core.internal.carrier to
            io.mcdata.offnet,
            io.mcdata.sip,
            io.mcdata.testkit;
    exports io.mcdata.core.internal.config to
            io.mcdata.offnet,
            io.mcdata.sip,
            io.mcdata.cli;
    exports io.mcdata.core.internal.csk to
            io.mcdata.cli,
            io.mcdata.sip;
    exports io.mcdata.core.internal.emergency to
            io.mcdata.sip,
            io.mcdata.testkit;
    exports io.mcdata.core.internal.events to
            io.mcdata.offnet,
            io.mcdata.sip;
    exports io.mcdata.core.internal.gmk to
            io.mcdata.sip;
    exports io.mcdata.core.internal.history to
            io.mcdata.sip,
            io.mcdata.cli;
    exports io.mcdata.core.internal.loop to
            io.mcdata.offnet,
            io.mcdata.sip,
            io.mcdata.testkit;
    exports io.mcdata.core.internal.secure to
            io.mcdata.offnet,
            io.mcdata.sip;
    exports io.mcdata.core.internal.send to
            io.mcdata.sip;
    exports io.mcdata.core.internal.util to
            io.mcdata.oidc,
            io.mcdata.store,
            io.mcdata.offnet,
            io.mcdata.sip,
            io.mcdata.testkit,
            io.mcdata.cli;
}
