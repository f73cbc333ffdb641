package io.mcdata.sip.internal.net;

import java.net.InetAddress;

/** Where the SIP server is, and the name that its certificate must have. */
public record SipServerIdentity(InetAddress address, String name) {}
