package io.mcdata.sip.internal.config;

import java.util.List;

/**
 * A registration that the host application holds for an attached client.
 *
 * @param contact the registered Contact, as a bare SIP URI
 * @param serviceRoute the Route values that the registrar has asked for (RFC 3608), each in angle brackets
 */
public record HostRegistration(String contact, List<String> serviceRoute) {}
