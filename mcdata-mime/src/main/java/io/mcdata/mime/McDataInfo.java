package io.mcdata.mime;

import io.mcdata.mime.internal.InfoDocument;
import io.mcdata.mime.internal.InfoElement;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The mcdata-info document, which says what a request is, and whom it is from and for (TS 24.282 Annex D.1). Immutable.
 *
 * <pre>{@code
 * McDataInfo.builder().requestType("group-sds").requestUri("sip:fire@example.org").clientId(clientId).build()
 * }</pre>
 *
 * <p>A getter is empty if its element is absent, empty or encrypted. Values are the sender's text, and are not checked
 * to be URIs. Unknown and encrypted elements are kept: {@link #toBody()} writes them again, also after {@link
 * #toBuilder()}.
 */
public final class McDataInfo {
    private static final Pattern PRIORITY = Pattern.compile("\\d{1,9}");

    private static final Map<String, Boolean> BOOLEANS = Map.of("true", true, "1", true, "false", false, "0", false);

    private final InfoDocument document;

    private McDataInfo(InfoDocument document) {
        this.document = document;
    }

    /** Starts a document that has no elements. */
    public static Builder builder() {
        return new Builder(new InfoDocument());
    }

    /**
     * Reads a document. Its elements may be in any order, namespace and letter case, with or without their wrappers.
     *
     * @throws MalformedBodyException if the XML is not well-formed, has a DTD or no {@code mcdatainfo} element, is
     *     larger than 256 KiB, or is nested more than 32 deep
     */
    public static McDataInfo parse(Body part) throws MalformedBodyException {
        return new McDataInfo(InfoDocument.parse(part));
    }

    /** {@code mcdata-access-token}: the token with which a user asks for service authorisation. */
    public Optional<String> accessToken() {
        return document.get(InfoElement.ACCESS_TOKEN);
    }

    /** {@code request-type}: what is asked for, such as {@code one-to-one-sds} or {@code group-fd}. */
    public Optional<String> requestType() {
        return document.get(InfoElement.REQUEST_TYPE);
    }

    /** {@code mcdata-request-uri}: the group in a client's request, or the recipient in a server's. */
    public Optional<String> requestUri() {
        return document.get(InfoElement.REQUEST_URI);
    }

    /** {@code mcdata-calling-user-id}: the sender's MCData ID, which the server adds. */
    public Optional<String> callingUserId() {
        return document.get(InfoElement.CALLING_USER_ID);
    }

    /** {@code mcdata-called-party-id}: the MCData ID of the called user. */
    public Optional<String> calledPartyId() {
        return document.get(InfoElement.CALLED_PARTY_ID);
    }

    /** {@code mcdata-calling-group-id}: the group that a received message or a notification belongs to. */
    public Optional<String> callingGroupId() {
        return document.get(InfoElement.CALLING_GROUP_ID);
    }

    /** {@code mcdata-client-id}: the URN of the sender's device, which a request to a group needs. */
    public Optional<String> clientId() {
        return document.get(InfoElement.CLIENT_ID);
    }

    /** {@code mcdata-controller-psi}: the controlling function, which a notification must name again. */
    public Optional<String> controllerPsi() {
        return document.get(InfoElement.CONTROLLER_PSI);
    }

    /** {@code functional-alias-URI}: the functional alias under which the sender acts. */
    public Optional<String> functionalAlias() {
        return document.get(InfoElement.FUNCTIONAL_ALIAS);
    }

    /** {@code called-functional-alias-URI}: the functional alias by which the recipient was found. */
    public Optional<String> calledFunctionalAlias() {
        return document.get(InfoElement.CALLED_FUNCTIONAL_ALIAS);
    }

    /** {@code call-to-functional-alias-ind}: whether the request's target is a functional alias and not a user. */
    public boolean isCallToFunctionalAlias() {
        return truth(InfoElement.CALL_TO_FUNCTIONAL_ALIAS).orElse(false);
    }

    /** The value of an indicator. It is also empty if the text is none of true, false, 1 and 0. */
    public Optional<Boolean> indicator(Indicator indicator) {
        Optional<Boolean> value = truth(indicator.element);
        return indicator == Indicator.EMERGENCY && !value.orElse(false)
                ? truth(InfoElement.AD_HOC_EMERGENCY).or(() -> value)
                : value;
    }

    private Optional<Boolean> truth(InfoElement element) {
        return document.get(element).map(text -> BOOLEANS.get(text.toLowerCase(Locale.ROOT)));
    }

    /** {@code originated-by}: the user whose alert another user cancels. */
    public Optional<String> originatedBy() {
        return document.get(InfoElement.ORIGINATED_BY);
    }

    /** {@code mc-org}: the organisation of the user who raises an alert. */
    public Optional<String> organisation() {
        return document.get(InfoElement.ORGANISATION);
    }

    /** {@code associated-group-id}: the sender's own group within a temporary group, or the group of an area. */
    public Optional<String> associatedGroupId() {
        return document.get(InfoElement.ASSOCIATED_GROUP_ID);
    }

    /** {@code comn-participants-criteria}: who belongs to a new ad hoc group, in the operator's terms. */
    public Optional<String> participantsCriteria() {
        return document.get(InfoElement.PARTICIPANTS_CRITERIA);
    }

    /** {@code adhoc-additional-information}: the text that comes with an ad hoc alert. */
    public Optional<String> adHocInformation() {
        return document.get(InfoElement.AD_HOC_INFORMATION);
    }

    /** {@code user-requested-priority}. It is also empty if the text is not a number of at most nine digits. */
    public OptionalInt userRequestedPriority() {
        return priority(InfoElement.USER_REQUESTED_PRIORITY);
    }

    /** {@code used-priority}: the priority that the server has granted. It is read as the requested priority is. */
    public OptionalInt usedPriority() {
        return priority(InfoElement.USED_PRIORITY);
    }

    private OptionalInt priority(InfoElement element) {
        return document.get(element).stream()
                .filter(PRIORITY.asMatchPredicate())
                .mapToInt(Integer::parseInt)
                .findFirst();
    }

    /**
     * The text of every element that is not encrypted, by its XML name without a prefix. This is the way to an element
     * that has no getter, such as {@code end-to-end-security}. The map includes the access token.
     */
    public Map<String, String> elements() {
        return document.textByName();
    }

    /** Starts a changed copy. */
    public Builder toBuilder() {
        return new Builder(document.copy());
    }

    /** Writes the document in UTF-8, with its elements in the order of the schema. */
    public Body toBody() {
        return document.toBody();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof McDataInfo that && document.equals(that.document);
    }

    @Override
    public int hashCode() {
        return document.hashCode();
    }

    /** Names the elements without their values, since a value may be a token. */
    @Override
    public String toString() {
        return "McDataInfo" + elements().keySet();
    }

    /**
     * Collects elements in any order. Null removes an element. A setter throws {@link IllegalArgumentException} for a
     * control character, or another character that XML cannot carry.
     */
    public static final class Builder {
        private final InfoDocument document;

        private Builder(InfoDocument document) {
            this.document = document;
        }

        /** Sets {@link McDataInfo#accessToken()}. */
        public Builder accessToken(@Nullable String token) {
            return set(InfoElement.ACCESS_TOKEN, token);
        }

        /** Sets {@link McDataInfo#requestType()}. */
        public Builder requestType(@Nullable String type) {
            return set(InfoElement.REQUEST_TYPE, type);
        }

        /** Sets {@link McDataInfo#requestUri()}. */
        public Builder requestUri(@Nullable String uri) {
            return set(InfoElement.REQUEST_URI, uri);
        }

        /** Sets {@link McDataInfo#callingUserId()}. */
        public Builder callingUserId(@Nullable String uri) {
            return set(InfoElement.CALLING_USER_ID, uri);
        }

        /** Sets {@link McDataInfo#calledPartyId()}. */
        public Builder calledPartyId(@Nullable String uri) {
            return set(InfoElement.CALLED_PARTY_ID, uri);
        }

        /** Sets {@link McDataInfo#callingGroupId()}. */
        public Builder callingGroupId(@Nullable String uri) {
            return set(InfoElement.CALLING_GROUP_ID, uri);
        }

        /** Sets {@link McDataInfo#clientId()}. */
        public Builder clientId(@Nullable String urn) {
            return set(InfoElement.CLIENT_ID, urn);
        }

        /** Sets {@link McDataInfo#controllerPsi()}. */
        public Builder controllerPsi(@Nullable String uri) {
            return set(InfoElement.CONTROLLER_PSI, uri);
        }

        /** Sets {@link McDataInfo#functionalAlias()}. */
        public Builder functionalAlias(@Nullable String uri) {
            return set(InfoElement.FUNCTIONAL_ALIAS, uri);
        }

        /** Sets {@link McDataInfo#calledFunctionalAlias()}. */
        public Builder calledFunctionalAlias(@Nullable String uri) {
            return set(InfoElement.CALLED_FUNCTIONAL_ALIAS, uri);
        }

        /** Sets {@link McDataInfo#isCallToFunctionalAlias()}. False removes the element. */
        public Builder callToFunctionalAlias(boolean toAlias) {
            return set(InfoElement.CALL_TO_FUNCTIONAL_ALIAS, toAlias ? "true" : null);
        }

        /** Sets {@link McDataInfo#indicator}. */
        public Builder indicator(Indicator indicator, @Nullable Boolean value) {
            if (indicator == Indicator.EMERGENCY) {
                set(InfoElement.AD_HOC_EMERGENCY, null);
            }
            return set(indicator.element, value == null ? null : value.toString());
        }

        /** Sets {@link McDataInfo#originatedBy()}. */
        public Builder originatedBy(@Nullable String uri) {
            return set(InfoElement.ORIGINATED_BY, uri);
        }

        /** Sets {@link McDataInfo#organisation()}. */
        public Builder organisation(@Nullable String name) {
            return set(InfoElement.ORGANISATION, name);
        }

        /** Sets {@link McDataInfo#associatedGroupId()}. */
        public Builder associatedGroupId(@Nullable String uri) {
            return set(InfoElement.ASSOCIATED_GROUP_ID, uri);
        }

        /** Sets {@link McDataInfo#participantsCriteria()}. */
        public Builder participantsCriteria(@Nullable String criteria) {
            return set(InfoElement.PARTICIPANTS_CRITERIA, criteria);
        }

        /** Sets {@link McDataInfo#adHocInformation()}. */
        public Builder adHocInformation(@Nullable String text) {
            return set(InfoElement.AD_HOC_INFORMATION, text);
        }

        /**
         * Sets {@link McDataInfo#userRequestedPriority()}.
         *
         * @throws IllegalArgumentException if the priority is negative or has more than nine digits
         */
        public Builder userRequestedPriority(@Nullable Integer priority) {
            return setPriority(InfoElement.USER_REQUESTED_PRIORITY, priority);
        }

        /** Sets {@link McDataInfo#usedPriority()}, within the same range as {@link #userRequestedPriority}. */
        public Builder usedPriority(@Nullable Integer priority) {
            return setPriority(InfoElement.USED_PRIORITY, priority);
        }

        private Builder setPriority(InfoElement element, @Nullable Integer priority) {
            String text = priority == null ? null : priority.toString();
            if (text != null && !PRIORITY.matcher(text).matches()) {
                throw new IllegalArgumentException("a priority is a number from 0 to 999999999, not " + text);
            }
            return set(element, text);
        }

        /** Finishes the document. Later calls to this builder do not change the result. */
        public McDataInfo build() {
            return new McDataInfo(document.copy());
        }

        private Builder set(InfoElement element, @Nullable String value) {
            document.set(element, value);
            return this;
        }
    }
}
