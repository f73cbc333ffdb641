package io.mcdata.cli.internal.capture;

/** Takes what a capture holds. */
public interface Traffic {
    /** What a message is. */
    enum Protocol {
        SIP,
        MSRP,
        OFF_NETWORK
    }

    /** Without {@code whole}, the capture lacks its end, which is no fault of its sender's. */
    void message(Place place, Protocol protocol, byte[] bytes, boolean whole);

    /** Something about the capture itself that limits what can be said. */
    void warning(String text);
}
