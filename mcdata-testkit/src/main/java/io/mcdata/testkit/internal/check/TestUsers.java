package io.mcdata.testkit.internal.check;

import io.mcdata.codec.Payload;
import io.mcdata.core.McDataId;
import io.mcdata.security.KeySource;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.Documents;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.Membership;
import io.mcdata.sip.SipPacket;
import io.mcdata.testkit.Scenario;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The two users of a check, and how far they got in signing on. */
public final class TestUsers implements AutoCloseable {
    private static final int PROBE_LIMIT = Payload.MAX_SIZE;

    final CheckSettings settings;
    final TestUser first;

    /** The second user, who sends by SIP MESSAGE whatever the size, to find the server's limit. */
    final TestUser second;

    final Path folder;

    /** What both sent and received while signing on. */
    final Map<TestUser, List<SipPacket>> signOnPackets = new HashMap<>();

    private boolean tried;
    private @Nullable Broken broken;
    private boolean reported;
    private boolean fetched;

    /** The sign-on step that failed. The operator's steps come before every other step. */
    private record Broken(Scenario step, String observed, String advice) {
        boolean stops(Scenario scenario) {
            return step.kind() == Scenario.Kind.OPERATOR || (scenario != Scenario.KMS && scenario.compareTo(step) >= 0);
        }

        String name() {
            return step == Scenario.KMS ? "getting keys" : step.id();
        }
    }

    public TestUsers(CheckSettings settings) {
        this.settings = settings;
        folder = Path.of(System.getProperty("java.io.tmpdir"), "mcdata-check-" + UUID.randomUUID());
        // This key is for users who have no keys of their own. The server never sees it.
        KeySource key = KeySource.preShared("1c4ec4ed", new SecureRandom().generateSeed(16));
        UnaryOperator<McDataClientBuilder> common =
                builder -> builder.keys(key).files(settings.files().withDownloadFolder(folder));
        first = new TestUser(common.apply(settings.first().get()), settings);
        try {
            second = new TestUser(common.apply(settings.second().get()).maxPayloadSize(PROBE_LIMIT), settings);
        } catch (RuntimeException e) {
            first.close();
            throw e;
        }
        if (first.client.id().equals(second.client.id())) {
            closeClients();
            throw new IllegalStateException("a check needs two different users");
        }
    }

    /**
     * Signs both users on at the first call, and ends the scenario if a step that it needs is broken. The first such
     * scenario fails with that step's cause, and later scenarios are skipped.
     */
    void signOn(Scenario scenario) throws ScenarioEnded {
        for (TestUser user : tried ? List.<TestUser>of() : List.of(first, second)) {
            try {
                if (broken == null) {
                    user.client.connect();
                }
            } catch (ConnectFailedException e) {
                broken = diagnose(e, user);
            }
            signOnPackets.put(user, user.seen(SipPacket.class));
        }
        tried = true;
        first.reset();
        second.reset();
        if (broken != null && broken.stops(scenario)) {
            String step = broken.name();
            if (reported && scenario != broken.step) {
                throw ScenarioEnded.skip(step + " is broken");
            }
            reported = true;
            throw ScenarioEnded.fail(
                    (scenario == broken.step ? "" : step + " is broken: ") + broken.observed, broken.advice);
        }
    }

    private static Broken diagnose(ConnectFailedException failure, TestUser user) {
        String text = String.valueOf(failure.getMessage());
        String observed = user.client.id() + ": " + text;
        boolean authorising =
                text.contains("service authorisation") || text.contains("token") || text.contains("warning 101");
        Optional<Scenario> document = Stream.of(Scenario.SERVICE_CONFIGURATION, Scenario.USER_PROFILE)
                .filter(step -> text.contains("the " + step.id().replace('-', ' ')))
                .findFirst();
        if (document.isPresent() && failure.reason() != ConnectFailedException.Reason.KEYS) {
            return new Broken(document.get(), observed, OperatorScenarios.DOCUMENT_ADVICE);
        } else if (text.contains("the KMS")
                || (failure.reason() == ConnectFailedException.Reason.KEYS && !authorising)) {
            return new Broken(
                    Scenario.KMS, observed, "Check the KMS's URL, its CA and the token, or run without keys.");
        } else if (failure.reason() == ConnectFailedException.Reason.TLS) {
            return new Broken(
                    Scenario.TLS,
                    observed,
                    "Give the server's CA, name the server as its certificate does, and use its TLS port.");
        } else if (text.contains("password")) {
            return new Broken(
                    Scenario.DIGEST,
                    observed,
                    "Check the password, and whether the server wants another digest user name, such as user@domain.");
        } else if (authorising
                && (failure.reason() == ConnectFailedException.Reason.AUTHENTICATION
                        || !user.sip(false).isEmpty())) {
            return new Broken(
                    Scenario.AUTHORISATION,
                    observed,
                    "Check the token, the client ID and the PSI. Some "
                            + "servers want the token in REGISTER, or none at all.");
        }
        return user.sip(false).isEmpty()
                ? new Broken(
                        Scenario.CONNECT,
                        observed,
                        "Check the host, the port and the transport, and that no firewall is in the way.")
                : new Broken(
                        Scenario.REGISTRATION,
                        observed,
                        "Check that the registrar knows this user and serves its domain.");
    }

    /** Has the first user fetch the documents at the first call, and returns those that the user holds. */
    Documents fetchDocuments() throws ScenarioEnded {
        if (!fetched) {
            fetched = true;
            first.get(first.client.documents().fetch(), "answer from the document servers");
        }
        return first.client.documents();
    }

    McDataId group() throws ScenarioEnded {
        return Optional.ofNullable(settings.group()).orElseThrow(() -> ScenarioEnded.skip("no group is given"));
    }

    /** Affiliates both users to the group, and returns the resulting state of each. */
    List<Membership> affiliate() throws ScenarioEnded {
        McDataId group = group();
        List<Membership> standing = new ArrayList<>();
        for (TestUser user : List.of(first, second)) {
            Supplier<Optional<Membership>> settled =
                    () -> Optional.ofNullable(user.client.state().groups().get(group))
                            .filter(now -> now != Membership.REQUESTED);
            if (settled.get().isEmpty()) {
                user.client.affiliate(group);
            }
            standing.add(user.await(settled).orElse(Membership.REQUESTED));
        }
        return standing;
    }

    /** Leaves the other user affiliated to the group, and this user not. */
    void deaffiliate(TestUser user) throws ScenarioEnded {
        if (affiliate().get(user == first ? 0 : 1) != Membership.ACTIVE) {
            throw ScenarioEnded.skip("the server does not report the affiliation");
        }
        user.reset();
        user.client.deaffiliate(group());
        // The 200 is only a receipt; the NOTIFY says that the de-affiliation has taken effect.
        user.await(
                SipPacket.class,
                packet -> !packet.isSent() && packet.bytes().toUtf8().startsWith("NOTIFY "));
    }

    private void closeClients() {
        first.close();
        second.close();
    }

    @Override
    public void close() {
        closeClients();
        try (Stream<Path> all = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            for (Path each : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(each);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
