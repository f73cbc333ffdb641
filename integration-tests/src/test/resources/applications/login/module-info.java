module login {
    requires io.mcdata.oidc;
}
