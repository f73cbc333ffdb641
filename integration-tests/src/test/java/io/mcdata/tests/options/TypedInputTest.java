package io.mcdata.tests.options;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.testing.Prerequisites;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.CommandRun;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What people type and save is taken rightly or refused with its cause, and never goes out as something else. */
class TypedInputTest {
    private static final Path SAMPLES = Prerequisites.ROOT.resolve("integration-tests/src/test/resources/field");

    private final List<String> wire = new CopyOnWriteArrayList<>();
    private final List<String> tokens = new CopyOnWriteArrayList<>();

    @AutoClose
    private final Lab lab = Lab.builder()
            .password("secret")
            .tokens(tokens::add)
            .trace(packet -> wire.add(packet.bytes().toUtf8()))
            .start();

    private final String server = "127.0.0.1:" + lab.address().getPort();

    private CommandRun mcdata(String arguments, String... more) {
        return new CommandRun(
                new byte[0],
                Map.of(
                        "MCDATA_SERVER",
                        server,
                        "MCDATA_PSI",
                        Lab.PSI,
                        "MCDATA_USER",
                        "sip:ann@example.org",
                        "MCDATA_PASSWORD",
                        "secret"),
                Stream.concat(Stream.of(arguments.split(" ")), Stream.of(more)).toArray(String[]::new));
    }

    @Test
    void onlyTheAccessTokenOfATokenResponseGoesOut() {
        CommandRun ann = mcdata(
                "listen --token-file", SAMPLES.resolve("token-response.json").toString());

        assertThat(ann.awaitText("listening as").stop().code()).isZero();
        assertThat(tokens).containsOnly("aaa.bbb.ccc");
    }

    @Test
    void aCommentIsDroppedAndAFailedPasswordsQuotesAreNamed() {
        CommandRun ann = CommandRun.of(
                "listen",
                "--server",
                server,
                "--profile",
                SAMPLES.resolve("profile.properties").toString());

        ann.assertFails(4, "The quotes count as part of the password");
        assertThat(ann.errSoFar()).contains("line 5").doesNotContain("secret");
        assertThat(String.join("", wire)).contains("username=\"ann\"").doesNotContain("HSS");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "send --to sip:b@c --location 51.5,-0.12 \u2014secure | --secure",
                "send \u2013secure --to sip:b@c --status 1 | --secure",
                "send --to sip:b@c --status 1 -\u2013Require\u2011secure | --require-secure",
                "send --to sip:b@c \u2212\u2212expires=60 | --expires",
                "send --to sip:b@c \u2014expires\u00a060 | --expires",
                "send --to sip:b@c --link \u2014secure | --secure",
                "send --to sip:b@c x \u2014password hush | --password",
                "decode \u2014strict | --strict",
                "\u2014help | --help"
            })
    void anOptionWithATypographicDashIsRefused(String arguments, String option) {
        CommandRun run = mcdata(arguments);

        run.assertFails(2, option + " is written with a typographic dash");
        assertThat(run.errSoFar()).doesNotContain("hush");
        assertThat(wire).isEmpty();
    }

    @Test
    void aTextMayStillStartWithADash() throws Exception {
        CommandRun bob =
                mcdata("listen --user sip:bob@example.org --count 3 --json").awaitText("listening as");

        mcdata("send --to sip:bob@example.org", "\u2014wait at gate 2").out();
        mcdata("send --to sip:bob@example.org \u2014Ann").out();
        mcdata("send --to sip:bob@example.org -- \u2014secure").out();

        assertThat(bob.json())
                .extracting(message -> message.findValue("text").textValue())
                .containsExactly("\u2014wait at gate 2", "\u2014Ann", "\u2014secure");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "listen --user",
                "listen --id",
                "listen --psi",
                "listen --server",
                "listen --client-id",
                "listen --auth-user",
                "listen --affiliate",
                "listen --alias",
                "listen --gms",
                "listen --csk-recipient",
                "listen --off-network --bind 127.0.0.1:0 --id",
                "send x --to",
                "send x --group",
                "send x --to-alias",
                "check --second-user",
                "bench --user"
            })
    void aPasswordInAUriIsRefusedAndNotShown(String arguments) {
        CommandRun run = mcdata(arguments, "SIP:ann:hush,hush@example.org");

        run.assertFails(2, "must not hold a password");
        assertThat(run.errSoFar() + run.outSoFar()).doesNotContain("hush");
        assertThat(wire).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "listen sip:ann:hush@example.org, 'sip:ann:****@example.org'",
        "listen --user ann:hush@example.org, 'ann:****@example.org'",
        "listen --server ann:hush@hush@example.org, 'in brackets, not ''ann:****@example.org'",
        "listen --user ann, like sip:ann@example.org"
    })
    void anErrorThatQuotesAnArgumentMasksItsPassword(String arguments, String words) {
        CommandRun run = mcdata(arguments);

        run.assertFails(2, words);
        assertThat(run.errSoFar()).doesNotContain("hush");
    }
}
