package io.mcdata.testkit.internal.access;

import io.mcdata.core.Warning;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.function.Consumer;

/** Ends the handling of a request, and carries the error response to send. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    final transient SipResponse response;

    public Refusal(SipResponse response) {
        super(response.startLine(), null, false, false);
        this.response = response;
    }

    /** A step that may refuse its request. */
    public interface Procedure {
        void run() throws Refusal, MalformedBodyException;
    }

    /** Runs the procedure, and sends the error response if the procedure refuses or finds a malformed body. */
    public static void answering(Consumer<SipResponse> answer, Procedure procedure) {
        try {
            procedure.run();
        } catch (Refusal refusal) {
            answer.accept(refusal.response);
        } catch (MalformedBodyException e) {
            answer.accept(of(400, String.valueOf(e.getMessage())).response);
        }
    }

    /** Creates a refusal with an MCData warning code (TS 24.282 4.9). */
    public static Refusal of(int status, int code) {
        return of(status, code + " " + Warning.of(code, "").meaning().orElse(""));
    }

    public static Refusal of(int status, String why) {
        return new Refusal(SipResponse.of(status).withWarning("example.org", why));
    }
}
