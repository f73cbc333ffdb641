package io.mcdata.mime;

import io.mcdata.mime.internal.InfoElement;

/** The elements of {@link McDataInfo} for which absent, true and false mean three different things (Annex D.1). */
public enum Indicator {
    /** {@code alert-ind}: an emergency alert begins (true) or ends (false). */
    ALERT(InfoElement.ALERT),
    /** {@code alert-ind-rcvd}: the server has received our alert, or its cancellation. */
    ALERT_RECEIVED(InfoElement.ALERT_RECEIVED),
    /**
     * {@code emergency-ind}: an emergency communication or a group's emergency state begins or ends. An ad hoc group's
     * {@code adhoc-emergency-ind} is read as this indicator too, and true in either element wins.
     */
    EMERGENCY(InfoElement.EMERGENCY),
    /** {@code emergency-ind-rcvd}: the server has received our change of an emergency state. */
    EMERGENCY_RECEIVED(InfoElement.EMERGENCY_RECEIVED),
    /** {@code imminentperil-ind}: a group's imminent peril state begins or ends. */
    IMMINENT_PERIL(InfoElement.IMMINENT_PERIL),
    /** {@code adhoc-alert-ind}: an alert to an ad hoc group begins or ends. */
    AD_HOC_ALERT(InfoElement.AD_HOC_ALERT),
    /** {@code adhoc-alert-ind-rcvd}: the server has received our ad hoc alert. */
    AD_HOC_ALERT_RECEIVED(InfoElement.AD_HOC_ALERT_RECEIVED),
    /** {@code emergency-alert-area-ind}: the user has entered or left an emergency alert area. */
    ALERT_AREA(InfoElement.ALERT_AREA),
    /** {@code group-geo-area-ind}: the user has entered or left a group's area. */
    GROUP_AREA(InfoElement.GROUP_AREA);

    final InfoElement element;

    Indicator(InfoElement element) {
        this.element = element;
    }
}
