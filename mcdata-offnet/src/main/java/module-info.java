/** Sends and receives short data over UDP, with no server. */
module io.mcdata.offnet {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.core;
    requires org.slf4j;

    exports io.mcdata.offnet;
}
