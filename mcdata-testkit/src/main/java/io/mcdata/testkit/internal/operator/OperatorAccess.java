package io.mcdata.testkit.internal.operator;

import io.mcdata.security.AccessTokenSource;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.testkit.Scenario;
import io.mcdata.testkit.internal.check.ScenarioEnded;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Plays the steps that come before a client can be made: reading the UE initial configuration, and the first user's
 * login. A step that has failed is never tried again, so a wrong password is sent only once.
 */
public final class OperatorAccess {
    private final Callable<InitialConfiguration> reader;
    private final Supplier<? extends Supplier<String>> login;
    private @Nullable InitialConfiguration configuration;
    private @Nullable AccessTokenSource tokens;
    private @Nullable Scenario brokenStep;
    private String cause = "";
    private boolean reported;

    public OperatorAccess(Callable<InitialConfiguration> reader, Supplier<? extends Supplier<String>> login) {
        this.reader = reader;
        this.login = login;
    }

    /** Judges the document. A last good copy lets the other scenarios run, but does not pass this scenario. */
    public String initialConfiguration() throws ScenarioEnded {
        InitialConfiguration document = configuration(Scenario.UE_INITIAL_CONFIGURATION);
        ScenarioEnded.unless(
                document.fetchFailure().isEmpty(),
                document.fetchFailure().orElse(""),
                advice(Scenario.UE_INITIAL_CONFIGURATION));
        ScenarioEnded.unless(
                document.cmsRoot().isPresent() && document.gmsRoot().isPresent(),
                "it lacks " + (document.cmsRoot().isEmpty() ? "CMS" : "GMS") + "-XCAP-root-URI",
                "Ask the operator to add that element. Until then, give the root by hand.");
        return "it names the XCAP roots, and "
                + document.psi().map(psi -> "the PSI " + psi).orElse("no PSI");
    }

    public String login() throws ScenarioEnded {
        return tokens(Scenario.LOGIN)
                .mcDataId()
                .map(id -> "logged in as " + id)
                .orElseThrow(() -> ScenarioEnded.skip("a token is at hand, but no ID token names an MCData ID"));
    }

    public String refresh() throws ScenarioEnded {
        AccessTokenSource source = tokens(Scenario.TOKEN_REFRESH);
        try {
            if (!source.refresh()) {
                throw ScenarioEnded.skip("there is no refresh token");
            }
        } catch (RuntimeException e) {
            throw ScenarioEnded.fail(
                    String.valueOf(e.getMessage()),
                    "Ask the operator to allow the refresh_token grant for the client.");
        }
        return "the identity server gave a new access token";
    }

    /** Ends the scenario unless both steps work. */
    public void require(Scenario scenario) throws ScenarioEnded {
        tokens(scenario);
    }

    private InitialConfiguration configuration(Scenario scenario) throws ScenarioEnded {
        if (configuration == null) {
            configuration = attempt(Scenario.UE_INITIAL_CONFIGURATION, scenario, reader);
        }
        return configuration;
    }

    private AccessTokenSource tokens(Scenario scenario) throws ScenarioEnded {
        configuration(scenario);
        if (tokens == null) {
            tokens = attempt(Scenario.LOGIN, scenario, () -> {
                AccessTokenSource source = AccessTokenSource.of(login.get());
                source.get();
                return source;
            });
        }
        return tokens;
    }

    /** Takes a step for a scenario. The first scenario to meet a broken step fails, and later ones are skipped. */
    public <T> T attempt(Scenario step, Scenario scenario, Callable<T> action) throws ScenarioEnded {
        if (brokenStep == null) {
            try {
                return action.call();
            } catch (Exception e) {
                brokenStep = step;
                cause = String.valueOf(e.getMessage());
            }
        }
        if (reported && scenario != brokenStep) {
            throw ScenarioEnded.skip(brokenStep.id() + " is broken");
        }
        reported = true;
        throw ScenarioEnded.fail(
                (scenario == brokenStep ? "" : brokenStep.id() + " is broken: ") + cause, advice(brokenStep));
    }

    private static String advice(Scenario step) {
        return switch (step) {
            case UE_INITIAL_CONFIGURATION -> "Check the document's URL and its server's CA, or save it as a file.";
            case LOGIN -> "Check the login name, the password, the OAuth client ID and the redirect URI.";
            default -> "Check the settings of both users, and the second user's login.";
        };
    }
}
