package io.mcdata.sip.internal.request;

import io.mcdata.core.SendResult;
import io.mcdata.core.Warning;
import io.mcdata.core.internal.util.RetryPolicy;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the outcome of a SIP request into a {@link SendResult}, and recognises particular refusals. */
public final class SendResults {
    /** The code opens the quoted text (4.9). Some servers leave out the agent before it. */
    private static final Pattern WARNING =
            Pattern.compile("\\d{3}\\s[^\"]*+(\"\\s*+\\d{3}(?!\\d).*\")", Pattern.DOTALL);

    /** Older CIMS servers put the code in place of SIP's own warn-code, which is always 3xx (RFC 3261 20.43). */
    private static final Pattern CODE_FIRST_WARNING = Pattern.compile("([12]\\d\\d)\\s[^\"]*+(\".*\")", Pattern.DOTALL);

    private static final int NO_GROUP_DOCUMENT = 113;
    private static final int NOT_AFFILIATED = 120;
    private static final int INTEGRITY_FAILED = 139;
    private static final int CANNOT_DECRYPT = 140;
    private static final int NOT_AUTHORISED = 141;
    private static final int REGROUPED = 148;
    private static final int NO_SUCH_GROUP = 163;
    private static final int TOO_LARGE_FOR_SIGNALLING = 203;

    private SendResults() {}

    public static SendResult of(Outcome outcome) {
        if (outcome instanceof Outcome.Unsent unsent) {
            return SendResult.notSent(unsent.obstacle(), unsent.cause());
        }
        if (outcome instanceof Outcome.Unanswered unanswered) {
            return SendResult.unconfirmed(unanswered.cause());
        }
        SipResponse response = ((Outcome.Answered) outcome).response();
        if (response.isSuccess()) {
            return SendResult.accepted();
        }
        // After a proxy's timeout, as after our own, the message may still have arrived.
        return response.status() == 408 || response.status() == 504
                ? SendResult.unconfirmed(response.status() + " " + response.reason())
                : SendResult.refused(
                                response.status(),
                                response.reason(),
                                warning(response).orElse(null),
                                retryAfter(outcome).orElse(null))
                        .withRemark(((Outcome.Answered) outcome).remark());
    }

    /**
     * Whether the server has lost the client's authorisation, or its CSK. A new authorisation restores both.
     */
    public static boolean isNotAuthorised(SendResult result) {
        return hasWarning(result, NOT_AUTHORISED) || isCskRefused(result);
    }

    /** Whether what the client protected under its CSK could not be verified or decrypted. */
    public static boolean isCskRefused(SendResult result) {
        return hasWarning(result, INTEGRITY_FAILED) || hasWarning(result, CANNOT_DECRYPT);
    }

    /** Whether the result is a 403 with no warning, which a SIP core gives to a sender that is not registered. */
    public static boolean isBare403(SendResult result) {
        return result instanceof SendResult.Refused refused
                && refused.sipStatus() == 403
                && refused.warning().isEmpty();
    }

    public static boolean isRegrouped(SendResult result) {
        return hasWarning(result, REGROUPED);
    }

    public static boolean isUnknownGroup(SendResult result) {
        return hasWarning(result, NO_SUCH_GROUP) || hasWarning(result, NO_GROUP_DOCUMENT);
    }

    public static boolean isNotAffiliated(SendResult result) {
        return hasWarning(result, NOT_AFFILIATED);
    }

    /**
     * Whether the request was refused for its size: by the MCData server with warning 203, or by a SIP proxy with 413
     * or 513 (RFC 3261 8.1.3.5).
     */
    public static boolean isTooLargeForSignalling(SendResult result) {
        return hasWarning(result, TOO_LARGE_FOR_SIGNALLING)
                || (result instanceof SendResult.Refused refused
                        && refused.warning().isEmpty()
                        && (refused.sipStatus() == 413 || refused.sipStatus() == 513));
    }

    static boolean hasWarning(SendResult result, int code) {
        return result instanceof SendResult.Refused refused
                && refused.warning().filter(warning -> warning.code() == code).isPresent();
    }

    public static Optional<SipResponse> success(Outcome outcome) {
        return outcome instanceof Outcome.Answered answered
                        && answered.response().isSuccess()
                ? Optional.of(answered.response())
                : Optional.empty();
    }

    /** Whether a request for the server itself, and not for a recipient, has met a passing fault. */
    public static boolean isPassing(Outcome outcome) {
        SendResult result = of(outcome);
        return RetryPolicy.isPassing(result) || RetryPolicy.isNotThere(result);
    }

    /** Reads Retry-After, capped at an hour. A comment or parameters may follow the seconds (RFC 3261 20.33). */
    public static Optional<Duration> retryAfter(Outcome outcome) {
        return (outcome instanceof Outcome.Answered answered
                        ? answered.response().header("Retry-After")
                        : Optional.<String>empty())
                .flatMap(value -> HeaderSyntax.seconds(value.replaceFirst("\\D.*", "")))
                .map(seconds -> Duration.ofSeconds(Math.min(seconds, 3_600)));
    }

    public static Optional<Warning> warning(SipResponse response) {
        for (String value : response.values("Warning")) {
            Matcher matcher = WARNING.matcher(value);
            Matcher codeFirst = CODE_FIRST_WARNING.matcher(value);
            String text =
                    matcher.matches() ? HeaderSyntax.unquote(matcher.group(1)).strip() : "";
            if (codeFirst.matches() && !text.startsWith("1") && !text.startsWith("2")) {
                return Optional.of(Warning.of(
                        Integer.parseInt(codeFirst.group(1)),
                        HeaderSyntax.unquote(codeFirst.group(2)).strip()));
            } else if (!text.isEmpty()) {
                return Optional.of(Warning.of(
                        Integer.parseInt(text.substring(0, 3)),
                        text.substring(3).strip()));
            }
        }
        return Optional.empty();
    }
}
