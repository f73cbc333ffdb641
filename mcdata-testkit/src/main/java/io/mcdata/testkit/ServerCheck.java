package io.mcdata.testkit;

import static java.util.Objects.requireNonNull;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.util.Checks;
import io.mcdata.sip.FileOptions;
import io.mcdata.sip.InitialConfiguration;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.internal.check.CheckSettings;
import io.mcdata.testkit.internal.check.ScenarioEnded;
import io.mcdata.testkit.internal.check.Scenarios;
import io.mcdata.testkit.internal.check.TestUsers;
import io.mcdata.testkit.internal.operator.OperatorAccess;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Plays scenarios against a server, as two users. Use identities and a group that are meant for testing, because the
 * check takes and notifies whatever is sent to them. It signs on at the first scenario, and runs one scenario at a
 * time.
 *
 * <pre>{@code
 * try (ServerCheck check = ServerCheck.builder(() -> lab.client(ANN), () -> lab.client(BOB)).group(FIRE).build()) {
 *     CheckResult result = check.run(Scenario.BINARY);
 * }
 * }</pre>
 */
public final class ServerCheck implements AutoCloseable {
    private final CheckSettings settings;
    private final Set<Scenario> enabled;
    private final @Nullable OperatorAccess operator;

    /** With an operator, the clients are made when they are first needed, because that takes a login. */
    private @Nullable TestUsers users;

    private ServerCheck(CheckSettings settings, Set<Scenario> enabled, @Nullable OperatorAccess operator) {
        this.settings = settings;
        this.enabled = Set.copyOf(enabled);
        this.operator = operator;
        users = operator == null ? new TestUsers(settings) : null;
    }

    /**
     * Starts a check of two users. Each supplier must return a new builder with one user's settings at each call. The
     * check sets that builder's store, timeout, trace and callbacks.
     */
    public static Builder builder(Supplier<McDataClientBuilder> first, Supplier<McDataClientBuilder> second) {
        return new Builder(first, second);
    }

    /**
     * Plays one scenario and waits for the verdict. No behaviour of the server makes this method throw. A scenario that
     * is neither {@linkplain Scenario.Kind#BASIC basic} nor {@linkplain Builder#enable enabled} is skipped, and sends
     * nothing. The scenarios of the kind {@link Scenario.Kind#OPERATOR} are enabled by {@link Builder#operator} alone.
     */
    public synchronized CheckResult run(Scenario scenario) {
        long start = System.nanoTime();
        if (scenario.kind() == Scenario.Kind.OPERATOR) {
            if (operator == null) {
                return result(scenario, CheckResult.Status.SKIPPED, "no UE initial configuration is given", "", start);
            }
        } else if (scenario.kind() != Scenario.Kind.BASIC && !enabled.contains(scenario)) {
            return result(scenario, CheckResult.Status.SKIPPED, "it runs only when it is enabled", "", start);
        }
        try {
            return result(scenario, CheckResult.Status.PASS, play(scenario), "", start);
        } catch (ScenarioEnded ended) {
            return result(
                    scenario,
                    ended.failed ? CheckResult.Status.FAIL : CheckResult.Status.SKIPPED,
                    String.valueOf(ended.getMessage()),
                    ended.advice,
                    start);
        }
    }

    private String play(Scenario scenario) throws ScenarioEnded {
        if (operator == null) {
            return Scenarios.play(scenario, requireNonNull(users));
        }
        return switch (scenario) {
            case UE_INITIAL_CONFIGURATION -> operator.initialConfiguration();
            case LOGIN -> operator.login();
            case TOKEN_REFRESH -> operator.refresh();
            default -> {
                operator.require(scenario);
                if (users == null) {
                    users = operator.attempt(Scenario.CONNECT, scenario, () -> new TestUsers(settings));
                }
                yield Scenarios.play(scenario, users);
            }
        };
    }

    private static CheckResult result(
            Scenario scenario, CheckResult.Status status, String observed, String advice, long start) {
        return new CheckResult(scenario, status, observed, advice, Duration.ofNanos(System.nanoTime() - start));
    }

    /** Signs both users off, and deletes the files that they exchanged. */
    @Override
    public synchronized void close() {
        if (users != null) {
            users.close();
        }
    }

    /** The optional settings. */
    public static final class Builder {
        private final Supplier<McDataClientBuilder> first;
        private final Supplier<McDataClientBuilder> second;
        private final Set<Scenario> enabled = EnumSet.noneOf(Scenario.class);
        private @Nullable McDataId group;
        private @Nullable OperatorAccess operator;
        private Duration timeout = Duration.ofSeconds(15);
        private FileOptions files = FileOptions.defaults();
        private BiConsumer<McDataId, SipPacket> trace = (user, packet) -> {};
        private Consumer<Problem> warnings = problem -> {};

        private Builder(Supplier<McDataClientBuilder> first, Supplier<McDataClientBuilder> second) {
            this.first = requireNonNull(first, "first");
            this.second = requireNonNull(second, "second");
        }

        /** Names a group of which both users are members. Without a group, the group scenarios are skipped. */
        public Builder group(String id) {
            group = McDataId.of(id);
            return this;
        }

        /**
         * Lets these scenarios run although they are not {@linkplain Scenario.Kind#BASIC basic}. A scenario of the kind
         * {@link Scenario.Kind#EMERGENCY} raises a real emergency, so first tell whoever watches the server and the
         * group. Each such scenario cancels its alert before it returns, and fails if the server does not accept that.
         */
        public Builder enable(Scenario... scenarios) {
            enabled.addAll(List.of(scenarios));
            return this;
        }

        /**
         * Lets the scenarios of the kind {@link Scenario.Kind#OPERATOR} run. Each argument is called once, in this
         * order and before either user's builder is asked for, and what it throws becomes a verdict. Give both builders
         * the documents without local checks, so that the server's own refusals can be seen.
         *
         * @param configuration reads or fetches the UE initial configuration
         * @param login returns the first user's login, or another supplier of that user's access token
         */
        public Builder operator(
                Callable<InitialConfiguration> configuration, Supplier<? extends Supplier<String>> login) {
            operator =
                    new OperatorAccess(requireNonNull(configuration, "configuration"), requireNonNull(login, "login"));
            return this;
        }

        /** Sets how long each wait may take. The default of 15 s allows for a server that aggregates notifications. */
        public Builder timeout(Duration duration) {
            timeout = Checks.checked("the timeout", duration);
            return this;
        }

        /** Sets the content servers and whom to trust for them. Downloads always go to a temporary folder. */
        public Builder files(FileOptions options) {
            files = requireNonNull(options, "options");
            return this;
        }

        /** Passes each user's SIP messages to the listener, on the thread of that user's client. */
        public Builder trace(BiConsumer<McDataId, SipPacket> listener) {
            trace = requireNonNull(listener, "listener");
            return this;
        }

        /**
         * Passes the listener each problem of the kind {@link Problem.Kind#CONFIGURATION}, such as a token that leaves
         * without TLS, on the thread of that user's client.
         */
        public Builder warnings(Consumer<Problem> listener) {
            warnings = requireNonNull(listener, "listener");
            return this;
        }

        /**
         * Makes both clients, and connects neither. With an {@link #operator}, the first scenario that needs the
         * clients makes them.
         *
         * @throws IllegalStateException if a client's settings are incomplete, or both are the same user
         */
        public ServerCheck build() {
            return new ServerCheck(
                    new CheckSettings(first, second, group, timeout, files, trace, warnings), enabled, operator);
        }
    }
}
