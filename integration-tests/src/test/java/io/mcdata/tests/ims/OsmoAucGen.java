package io.mcdata.tests.ims;

import io.mcdata.sip.AkaCard;
import io.mcdata.sip.Milenage;
import io.mcdata.testing.Child;
import io.mcdata.testing.Prerequisites;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Osmocom's osmo-auc-gen as the network's authentication centre, with the keys of the Kamailio set-up. */
record OsmoAucGen(Path folder) {
    static final String K = "30313233343536373839616263646566";
    static final String OP = "66656463626139383736353433323130";

    AkaCard card() {
        return Milenage.ofOp(HexFormat.of().parseHex(K), HexFormat.of().parseHex(OP), folder.resolve("aka.sqn"));
    }

    /** Returns the program's output for a challenge, by name, such as "IMS nonce" and "RES". */
    Map<String, String> vector(long sqn) throws Exception {
        return run(
                "-s",
                Long.toString(sqn),
                "-r",
                "0102030405060708" + HexFormat.of().toHexDigits(sqn));
    }

    /** Checks AUTS, and returns the sequence number in it. */
    long resynchronise(Map<String, String> vector, String auts) throws Exception {
        return Long.parseLong(run(
                        "-r",
                        vector.get("RAND"),
                        "-A",
                        HexFormat.of().formatHex(Base64.getDecoder().decode(auts)))
                .get("SQN.MS"));
    }

    private Map<String, String> run(String... more) throws Exception {
        List<String> command = Stream.concat(
                        Stream.of(
                                Prerequisites.program("osmo-auc-gen"),
                                "-3",
                                "-a",
                                "MILENAGE",
                                "-k",
                                K,
                                "-O",
                                OP,
                                "-f",
                                "4142"),
                        Stream.of(more))
                .toList();
        return new Child(folder, Map.of(), command)
                .succeeded()
                .lines()
                .map(line -> line.split(":\t", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1].strip()));
    }
}
