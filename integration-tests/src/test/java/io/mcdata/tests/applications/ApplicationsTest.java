package io.mcdata.tests.applications;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mcdata.core.Message;
import io.mcdata.sip.McDataClient;
import io.mcdata.testing.Ports;
import io.mcdata.testing.Prerequisites;
import io.mcdata.testing.TestCertificate;
import io.mcdata.testkit.Lab;
import io.mcdata.testkit.LabIdentityServer;
import io.mcdata.testkit.LabKms;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.sip.SipFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Small applications are built against the packaged jars and run, each with only the dependencies it would declare. */
class ApplicationsTest {
    private static final Path SOURCES = Prerequisites.ROOT.resolve("integration-tests/src/test/resources/applications");

    @TempDir
    Path folder;

    private Path compileModule(String name, List<Path> jars) throws IOException {
        return JdkTools.compile(SOURCES.resolve(name), folder.resolve(name), "-p", JdkTools.searchPath(jars));
    }

    @Test
    void theCodecWorksAlone() throws Exception {
        List<Path> jars = BuiltJars.of("mcdata-codec");
        Path application = compileModule("codec", jars);

        assertThat(jars)
                .map(jar -> jar.getFileName().toString().replaceAll("-\\d.*", ""))
                .containsExactly("mcdata-codec", "jspecify");
        assertThat(JdkTools.outputOf(
                        folder, "-p", JdkTools.searchPath(List.of(jars.get(0), application)), "-m", "codec/codec.Main"))
                .containsExactly("0301780003014869", "Hi");
    }

    @Test
    void mimeAndSecurityTalkToOurClientOverAStockSipStack() throws Exception {
        List<Path> jars = new ArrayList<>(BuiltJars.of("mcdata-mime", "mcdata-security"));
        assertThat(jars).noneMatch(jar -> jar.getFileName().toString().matches("mcdata-(core|sip).*"));
        jars.add(BuiltJars.locationOf(SipFactory.class));
        jars.add(BuiltJars.locationOf(org.apache.log4j.Logger.class));
        Path sources = SOURCES.resolve("own-stack");
        assertThat(sources.resolve("OwnStack.java")).content().doesNotContain(".internal");
        Path application = JdkTools.compile(sources, folder.resolve("classes"), "-cp", JdkTools.searchPath(jars));

        try (Lab lab = Lab.start();
                LabKms kms = LabKms.start();
                McDataClient bob = secureClient(lab, kms)) {
            bob.onMessage(message ->
                    bob.send(message.reply().text("Going to " + message.text()).build()));
            bob.connect();
            Files.writeString(folder.resolve("ann.xml"), kms.response("sip:ann@example.org"));

            assertThat(JdkTools.outputOf(
                            folder,
                            "-cp",
                            JdkTools.searchPath(jars, application),
                            "OwnStack",
                            String.valueOf(Ports.free()),
                            String.valueOf(lab.address().getPort()),
                            "ann.xml"))
                    .containsExactly("REGISTER: 200", "MESSAGE: 2xx", "sip:bob@example.org: Going to Gate 2");
        }
    }

    private static McDataClient secureClient(Lab lab, LabKms kms) {
        return lab.client("sip:bob@example.org")
                .keys(kms.keySource())
                .requireSecure(true)
                .build();
    }

    @Test
    void aModuleThatRequiresOnlyTheClientSendsWithNoExtraFlag() throws Exception {
        List<Path> jars = BuiltJars.of("mcdata-sip");
        Path application = compileModule("sender", jars);

        assertSendsThroughTheLab("-p", JdkTools.searchPath(jars, application), "-m", "sender/sender.Main");
    }

    @Test
    void aModuleThatRequiresOnlyTheLoginLogsIn() throws Exception {
        List<Path> jars = BuiltJars.of("mcdata-oidc");
        Path application = compileModule("login", jars);
        TestCertificate certificate = TestCertificate.forLoopback();
        try (OutputStream trusted = Files.newOutputStream(folder.resolve("trusted.p12"));
                LabIdentityServer identity = LabIdentityServer.builder()
                        .user("ann", "secret", "sip:ann@example.org")
                        .client("console", URI.create("http://127.0.0.1/cb"))
                        .tls(certificate.context())
                        .start()) {
            certificate.store().store(trusted, "changeit".toCharArray());

            assertThat(JdkTools.outputOf(
                            folder,
                            "-Djavax.net.ssl.trustStore=trusted.p12",
                            "-Djavax.net.ssl.trustStorePassword=changeit",
                            "-p",
                            JdkTools.searchPath(jars, application),
                            "-m",
                            "login/login.Main",
                            identity.issuer().toString()))
                    .containsExactly("sip:ann@example.org", "refreshed: true");
        }
    }

    @Test
    void aFatJarSends() throws Exception {
        List<Path> jars = new ArrayList<>(BuiltJars.of("mcdata-sip"));
        jars.add(JdkTools.jar(compileModule("sender", jars), folder.resolve("sender.jar")));

        assertSendsThroughTheLab(
                "-jar",
                FatJar.merge(jars, "sender.Main", folder.resolve("fat.jar")).toString());
    }

    /** The message is protected with keys from a KMS, so that HTTP, XML and Bouncy Castle are all loaded. */
    private void assertSendsThroughTheLab(String... launch) throws Exception {
        try (Lab lab = Lab.start();
                LabKms kms = LabKms.builder().token("lab").start();
                McDataClient bob = secureClient(lab, kms)) {
            CompletableFuture<Message> received = new CompletableFuture<>();
            bob.onMessage(received::complete);
            bob.connect();
            List<String> arguments = new ArrayList<>(List.of(launch));
            arguments.add(String.valueOf(lab.address().getPort()));
            arguments.add(kms.url().toString());
            arguments.add(Files.writeString(
                            folder.resolve("kms.pem"), kms.certificatePem().orElseThrow())
                    .toString());

            assertThat(JdkTools.outputOf(folder, arguments.toArray(String[]::new)))
                    .containsExactly("accepted", "delivered: true");
            Message message = received.get(10, TimeUnit.SECONDS);
            assertThat(message.text()).isEqualTo("Gate 2");
            assertThat(message.protection().isEndToEnd()).isTrue();
        }
    }

    @Test
    void theLabTheStoreAndTheCommandsRunOnTheModulePath() throws Exception {
        List<Path> jars = BuiltJars.of("mcdata-cli");

        assertThat(JdkTools.outputOf(folder, "-p", JdkTools.searchPath(jars), "-m", "io.mcdata.cli", "demo"))
                .isNotEmpty();
    }

    @Test
    void aModuleCannotImportAnInternalClass() throws Exception {
        List<Path> jars = BuiltJars.of("mcdata-sip");
        Path sources = Files.createDirectory(folder.resolve("sources"));
        Files.writeString(sources.resolve("module-info.java"), "module app { requires io.mcdata.sip; }");
        Files.writeString(
                sources.resolve("App.java"), "package app; class App { io.mcdata.core.internal.ClientRuntime core; }");

        assertThatThrownBy(() -> JdkTools.compile(
                        sources,
                        folder.resolve("classes"),
                        "-XDrawDiagnostics",
                        "-cp",
                        folder.resolve("none").toString(),
                        "-p",
                        JdkTools.searchPath(jars)))
                .hasMessageContaining("not.exported.to.module");
    }
}
