module codec {
    requires io.mcdata.codec;
}
