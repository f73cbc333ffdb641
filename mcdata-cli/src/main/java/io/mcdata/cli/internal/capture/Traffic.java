package io.mcdata.cli.internal.capture;

/** Receives the messages and warnings that are read from a capture. */
public interface Traffic {
    /** The protocol of a captured message. */
    enum Protocol {
        SIP,
        MSRP,
        OFF_NETWORK
    }

    /** Takes one message. {@code whole} is false if the capture lacks its end, which is not the sender's fault. */
    void message(Place place, Protocol protocol, byte[] bytes, boolean whole);

    /** Takes a warning about the capture itself, such as missing packets. */
    void warning(String text);
}
