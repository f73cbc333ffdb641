/** Keeps the history and the outbox in SQLite. */
module io.mcdata.store {
    requires static transitive org.jspecify;
    requires transitive io.mcdata.core;
    requires java.sql;
    requires org.slf4j;
    requires org.xerial.sqlitejdbc;

    exports io.mcdata.store;
}
