package io.mcdata.tests.processes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.mcdata.core.ShortData;
import io.mcdata.offnet.OffNetworkClient;
import io.mcdata.offnet.OffNetworkClientBuilder;
import io.mcdata.testing.Bytes;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three units in network namespaces on one bridge, where each loses 30% of what is sent to it. */
class NamespacesTest {
    private static final int COUNT = 1_000;
    private static final List<String> NAMES = List.of("ann", "bob", "eve");

    /** It runs in namespaces of its own, so the machine's network is untouched and nothing is left. */
    private static final String SCRIPT = """
        set -e
        PATH=$PATH:/usr/sbin:/sbin
        mount -t tmpfs none /run
        ip link add hub type bridge mcast_snooping 0
        ip link set hub up
        for n in 1 2 3; do
          ip netns add unit$n
          ip link add port$n type veth peer name radio netns unit$n
          ip link set port$n master hub up
          ip -n unit$n addr add 192.0.2.$n/24 dev radio
          ip -n unit$n addr add 2001:db8::$n/64 dev radio nodad
          ip -n unit$n link set radio up
          ip netns exec unit$n nft -f - <<END
        table inet air {
          chain in {
            type filter hook input priority 0;
            udp dport 8809 ip ttl != 255 counter comment "wrong"
            udp dport 8809 ip6 hoplimit != 255 counter comment "wrong"
            udp dport 8809 numgen random mod 100 < 30 counter drop comment "lost"
          }
        }
        END
        done
        for n in 1 2 3; do ip netns exec unit$n "$@" $n & done
        wait
        for n in 1 2 3; do ip netns exec unit$n nft list ruleset; done
        """;

    @ParameterizedTest
    @CsvSource({"192.0.2., 239.1.2.3", "2001:db8::, ff02::4d43"})
    void nearlyEveryMessageArrivesAndNoneTwice(String network, String group, @TempDir Path folder) throws Exception {
        Prerequisites.program("nft");
        List<String> command = inNamespaces(folder, SCRIPT, Unit.class, network, group);

        try (Child units = new Child(folder, Map.of(), command)) {
            String rules = units.succeeded();
            assertThat(Pattern.compile("packets 0 bytes 0 comment \"wrong\"")
                            .matcher(rules)
                            .results())
                    .as(units::toString)
                    .hasSize(6);
            assertThat(Pattern.compile("packets \\d{4,} bytes \\d+ drop")
                            .matcher(rules)
                            .results())
                    .as(units::toString)
                    .hasSize(3);
        }
        Map<String, List<String>> expected = Map.of(
                "ann", List.of("eve to ann"), "bob", List.of("ann to all"), "eve", List.of("ann to all", "bob to eve"));
        for (String name : NAMES) {
            List<String> shown = Files.readAllLines(folder.resolve(name + ".shown"));
            assertThat(new HashSet<>(shown)).as("none twice").hasSameSizeAs(shown);
            Map<String, Long> arrived = shown.stream()
                    .collect(Collectors.groupingBy(line -> line.replaceFirst(" #.*", ""), Collectors.counting()));
            System.out.println(group + " at " + name + ": " + arrived);
            assertThat(arrived)
                    .containsOnlyKeys(expected.get(name))
                    .allSatisfy((flow, count) -> assertThat(count).isBetween(COUNT * 99L / 100, (long) COUNT));
        }
    }

    /** The command that runs the script in new namespaces. The script's arguments start the class with these. */
    private static List<String> inNamespaces(Path folder, String script, Class<?> main, String... arguments)
            throws Exception {
        Prerequisites.program("ip");
        List<String> unshare = List.of(Prerequisites.program("unshare"), "--map-root-user", "--net", "--mount");
        try (Child probe = new Child(
                folder,
                Map.of(),
                Stream.concat(unshare.stream(), Stream.of("true")).toList())) {
            Prerequisites.require(probe.exitCode() == 0, "this user may not make network namespaces");
        }
        List<String> command = new ArrayList<>(unshare);
        command.addAll(List.of(
                "sh",
                "-c",
                script,
                "sh",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--add-opens",
                "java.base/sun.nio.ch=ALL-UNNAMED",
                "-cp",
                Child.CLASS_PATH,
                main.getName()));
        command.addAll(List.of(arguments));
        return command;
    }

    @ParameterizedTest
    @CsvSource({"192.0.2.1, 239.1.2.3", "0.0.0.0, 239.1.2.3", "2001:db8::1, ff02::4d43"})
    void aGroupIsHeardAgainAfterTheAdapterWasUnplugged(String local, String group, @TempDir Path folder)
            throws Exception {
        String script = "PATH=$PATH:/usr/sbin:/sbin; ip link set lo up; exec \"$@\"";

        try (Child unit = new Child(folder, Map.of(), inNamespaces(folder, script, Replugged.class, local, group))) {
            assertThat(unit.succeeded())
                    .containsSubsequence("heard before", "OFFLINE: group messages cannot be heard", "heard after");
        }
    }

    /** Deletes the adapter under a listening client, and makes another with the same name and addresses. */
    static final class Replugged {
        private static final String PLUG_IN = """
            ip link add radio type veth peer name air
            ip addr add 192.0.2.1/24 dev radio
            ip addr add 2001:db8::1/64 dev radio nodad
            ip link set air up
            ip link set radio up
            ip route add default dev radio
            """;

        public static void main(String[] args) throws Exception {
            List<String> told = new CopyOnWriteArrayList<>();
            shell(PLUG_IN);
            try (OffNetworkClient bob = OffNetworkClient.builder()
                    .id(Unit.id("bob"))
                    .localAddress(InetAddress.getByName(args[0]))
                    .peer(Unit.id("all"), InetAddress.getByName(args[1]))
                    .build()) {
                bob.onMessage(message -> told.add("heard " + message.text()));
                bob.onProblem(problem -> told.add(problem.toString()));
                bob.open();
                callUntilHeard("before", args[1], told);
                shell("ip link delete radio");
                await().atMost(Duration.ofSeconds(30))
                        .until(() -> told.stream().anyMatch(line -> line.startsWith("OFFLINE")));
                shell(PLUG_IN);
                callUntilHeard("after", args[1], told);
            }
            told.forEach(System.out::println);
        }

        /** A plain socket sends Ann's datagram, so that no membership of hers can make Bob hear it. */
        private static void callUntilHeard(String text, String group, List<String> told) throws Exception {
            byte[] datagram = Bytes.hex("15 07 006ab66240 01 %064x 0013 %s 78 %04x 01 %s"
                    .formatted(text.length(), Bytes.hexOf(Unit.id("ann")), text.length() + 1, Bytes.hexOf(text)));
            try (MulticastSocket ann = new MulticastSocket(0)) {
                ann.setNetworkInterface(NetworkInterface.getByName("radio"));
                await().atMost(Duration.ofSeconds(30))
                        .ignoreExceptionsInstanceOf(IOException.class)
                        .until(() -> {
                            ann.send(new DatagramPacket(datagram, datagram.length, InetAddress.getByName(group), 8809));
                            return told.contains("heard " + text);
                        });
            }
        }

        private static void shell(String commands) throws Exception {
            assertThat(new ProcessBuilder("sh", "-ec", commands)
                            .inheritIO()
                            .start()
                            .waitFor())
                    .isZero();
        }
    }

    /** Ann calls the group, Bob calls Eve, and Eve calls Ann. Files in the shared folder keep them in step. */
    static final class Unit {
        public static void main(String[] args) throws Exception {
            int number = Integer.parseInt(args[2]);
            String name = NAMES.get(number - 1);
            OffNetworkClientBuilder builder = OffNetworkClient.builder()
                    .id(id(name))
                    .localAddress(InetAddress.getByName(args[0] + number))
                    .peer(id("all"), InetAddress.getByName(args[1]));
            for (int n = 1; n <= 3; n++) {
                builder.peer(id(NAMES.get(n - 1)), InetAddress.getByName(args[0] + n));
            }
            builder.peer(id("off"), InetAddress.getByName(args[0] + 9));
            List<String> shown = new CopyOnWriteArrayList<>();
            try (OffNetworkClient client = builder.build()) {
                client.onMessage(message -> shown.add(message.text()));
                client.open();
                meet(name, ".ready");
                // A unit that is switched off must not hold up the others.
                IntStream.range(0, 200)
                        .forEach(n -> client.send(
                                ShortData.to(id("off")).binary(new byte[1_000]).build()));
                String target = List.of("all", "eve", "ann").get(number - 1);
                for (int first = 0; first < COUNT; first += 50) {
                    IntStream.range(first, first + 50)
                            .mapToObj(n ->
                                    client.send((number == 1 ? ShortData.toGroup(id(target)) : ShortData.to(id(target)))
                                            .text(name + " to " + target + " #" + n)
                                            .build()))
                            .toList()
                            .forEach(sent -> assertThat(sent.result().join().isAccepted())
                                    .isTrue());
                }

                meet(name, ".done");
            }
            Files.write(Path.of(name + ".shown"), shown);
        }

        private static String id(String name) {
            return "sip:" + name + "@example.org";
        }

        private static void meet(String name, String stage) throws IOException {
            Files.createFile(Path.of(name + stage));
            await().atMost(Duration.ofSeconds(40))
                    .until(() -> NAMES.stream().allMatch(each -> Files.exists(Path.of(each + stage))));
        }
    }
}
