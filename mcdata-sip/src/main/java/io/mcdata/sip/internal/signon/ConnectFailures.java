package io.mcdata.sip.internal.signon;

import io.mcdata.core.SendResult;
import io.mcdata.core.Warning;
import io.mcdata.security.AccessTokenException;
import io.mcdata.security.ProtectionException;
import io.mcdata.security.internal.kms.KmsClient;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.internal.auth.AccessTokens;
import io.mcdata.sip.internal.config.ClientSettings;
import io.mcdata.sip.internal.net.ClientCertificateWatch;
import io.mcdata.sip.internal.request.SendResults;
import io.mcdata.sip.internal.ua.Outcome;
import io.mcdata.sip.internal.wire.HeaderSyntax;
import java.net.BindException;
import java.security.cert.CertPathBuilderException;
import java.util.concurrent.CompletionException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Makes the exception, with its reason and text, for each way in which signing on can fail. */
final class ConnectFailures {
    private ConnectFailures() {}

    static ConnectFailedException closed() {
        return unreachable("the client is closed");
    }

    static ConnectFailedException unreachable(String why) {
        return new ConnectFailedException(ConnectFailedException.Reason.UNREACHABLE, why);
    }

    static ConnectFailedException askedToWait() {
        return new ConnectFailedException(ConnectFailedException.Reason.REFUSED, "the server has asked us to wait");
    }

    static ConnectFailedException of(Throwable cause, ClientSettings settings, String where) {
        if (cause instanceof BindException) {
            return new ConnectFailedException(
                    ConnectFailedException.Reason.UNREACHABLE,
                    "cannot use the local address " + HeaderSyntax.hostPort(settings.local()) + ": "
                            + cause.getMessage());
        }
        return ofConnection(cause, where);
    }

    static ConnectFailedException ofLookUp(Throwable failure, ClientSettings settings) {
        Throwable cause =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return unreachable("cannot find the SIP core of "
                + settings.signOn().servers().get(0).getHostString() + " in the DNS: " + cause.getMessage());
    }

    static ConnectFailedException ofKeys(Throwable failure, ClientSettings settings) {
        if (failure.getCause() instanceof AccessTokenException noToken) {
            return AccessTokens.failure(noToken);
        }
        String kms = settings.security().keys().servers().stream()
                .map(KmsClient::toString)
                .findFirst()
                .orElse("the KMS");
        if (failure instanceof KmsClient.Refused refused) {
            return new ConnectFailedException(
                    refused.isAboutTheToken()
                            ? ConnectFailedException.Reason.AUTHENTICATION
                            : ConnectFailedException.Reason.REFUSED,
                    kms + " gave no keys: " + refused.getMessage());
        }
        return failure instanceof ProtectionException
                ? new ConnectFailedException(ConnectFailedException.Reason.KEYS, String.valueOf(failure.getMessage()))
                : ofConnection(failure, kms);
    }

    private static ConnectFailedException ofConnection(Throwable cause, String where) {
        if (cause instanceof SSLException) {
            Throwable root = cause;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            String why = root instanceof CertPathBuilderException
                    ? "its certificate is not from a trusted CA"
                    : root.getMessage();
            return tls(why, where);
        }
        return unreachable(String.valueOf(cause.getMessage()), where);
    }

    private static ConnectFailedException tls(@Nullable String why, String where) {
        return new ConnectFailedException(ConnectFailedException.Reason.TLS, "TLS with " + where + " failed: " + why);
    }

    static ConnectFailedException ofRegister(Outcome outcome, ClientSettings settings, String where) {
        // An IMS core answers wrong credentials with 403.
        return outcome instanceof Outcome.Answered answered && answered.refusesPassword()
                ? password(answered, settings)
                : of("REGISTER", outcome, settings, where);
    }

    static ConnectFailedException ofAuthorisation(Outcome outcome, ClientSettings settings, String where) {
        return of("service authorisation", outcome, settings, where);
    }

    private static ConnectFailedException of(String what, Outcome outcome, ClientSettings settings, String where) {
        String cause = outcome instanceof Outcome.Unanswered unanswered
                ? unanswered.cause()
                : outcome instanceof Outcome.Unsent unsent ? unsent.cause() : "";
        if (ClientCertificateWatch.isRefusal(cause)) {
            return tls(cause, where);
        }
        SendResult result = SendResults.of(outcome);
        if (!(result instanceof SendResult.Refused refused) || !(outcome instanceof Outcome.Answered answered)) {
            return unreachable(what + " is " + result, where);
        }
        if (answered.passwordUse() == Outcome.PasswordUse.ABORTED) {
            return new ConnectFailedException(
                    ConnectFailedException.Reason.AUTHENTICATION, what + " failed: " + answered.remark());
        }
        if (refused.sipStatus() == 401 || refused.sipStatus() == 407) {
            return answered.passwordUse() != Outcome.PasswordUse.NONE
                    ? password(answered, settings)
                    : new ConnectFailedException(ConnectFailedException.Reason.AUTHENTICATION, what + " was " + result);
        }
        ConnectFailedException.Reason reason =
                switch (refused.warning().map(Warning::code).orElse(0)) {
                    case 101 -> ConnectFailedException.Reason.AUTHENTICATION;
                    case 136 -> ConnectFailedException.Reason.KEYS;
                    default -> ConnectFailedException.Reason.REFUSED;
                };
        return new ConnectFailedException(reason, what + " was " + result);
    }

    private static ConnectFailedException password(Outcome.Answered answered, ClientSettings settings) {
        String why = switch (answered.passwordUse()) {
            case MISSING -> "the server wants a password for ";
            case AKA_SENT -> "the server did not accept the AKA response for ";
            default -> "the server did not accept the password for ";
        };
        String status = answered.response().status() + " " + answered.response().reason();
        return new ConnectFailedException(
                ConnectFailedException.Reason.AUTHENTICATION,
                why + settings.authUser() + " (" + status.strip() + ")"
                        + (answered.remark().isEmpty() ? "" : "; " + answered.remark()));
    }

    private static ConnectFailedException unreachable(String why, String where) {
        return new ConnectFailedException(
                ConnectFailedException.Reason.UNREACHABLE, "cannot reach " + where + ": " + why);
    }
}
