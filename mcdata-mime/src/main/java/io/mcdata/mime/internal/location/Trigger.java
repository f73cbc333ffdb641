package io.mcdata.mime.internal.location;

import java.time.Duration;

/** A condition under which a client reports its location unasked. The triggers that need a radio are not modelled. */
public sealed interface Trigger {
    /** The TriggerId, which a report lists. */
    String id();

    /** Fires at the end of each period. */
    record Periodic(String id, Duration period) implements Trigger {}

    /** Fires when the client is that far from where it last reported. */
    record Distance(String id, long metres) implements Trigger {}

    /** Fires each time that the event happens. */
    record Signalling(String id, Event event) implements Trigger {}

    /** Fires when the client crosses the border of any area that another trigger names. */
    record AnyAreaChange(String id) implements Trigger {}

    /** Fires when the client enters the area, or when the client leaves the area if {@code enter} is false. */
    record AreaCrossing(String id, boolean enter, Area area) implements Trigger {}

    /** The children of McdataSignallingEvent, in the schema's order. */
    enum Event {
        INITIAL_LOG_ON("InitialLogOn", false),
        GROUP_CALL("GroupCallNonEmergency", false),
        PRIVATE_CALL("PrivateCallNonEmergency", false),
        CONFIGURATION_RECEIVED("LocationConfigurationReceived", false),
        ALIAS_ACTIVATION("FunctionalAliasActivation", true),
        ALIAS_DEACTIVATION("FunctionalAliasDeactivation", true);

        final String element;
        final boolean inAnyExt;

        Event(String element, boolean inAnyExt) {
            this.element = element;
            this.inAnyExt = inAnyExt;
        }
    }
}
