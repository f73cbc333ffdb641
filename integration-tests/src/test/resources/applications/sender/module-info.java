module sender {
    requires io.mcdata.sip;
}
