package io.mcdata.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mcdata.security.internal.sakke.ParameterSet;
import io.mcdata.security.internal.sakke.Sakke;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.stream.Stream;
import org.bouncycastle.crypto.kems.SAKKEKEMExtractor;
import org.bouncycastle.crypto.kems.SAKKEKEMSGenerator;
import org.bouncycastle.crypto.params.SAKKEPrivateKeyParameters;
import org.bouncycastle.crypto.params.SAKKEPublicKeyParameters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * SAKKE for an identity that is already known. Bouncy Castle's objects are kept too, with any tables that they build.
 */
@State(Scope.Thread)
public class SakkeSpeed {
    private static final int TRIES = 50;

    private final SecureRandom random = new SecureRandom();
    private final byte[] identity = "an identity of 32 octets, as UID".getBytes(US_ASCII);
    private final byte[] ssv = random.generateSeed(Sakke.SSV_SIZE);
    private final BigInteger z = new BigInteger(1_000, random);
    private final Sakke sakke = Sakke.under(Sakke.multipleOfP(z)).orElseThrow();
    private final Sakke.Receiver receiver = sakke.receiver(
                    identity,
                    Sakke.multipleOfP(new BigInteger(1, identity).add(z).modInverse(ParameterSet.Q)))
            .orElseThrow();
    private final SAKKEPublicKeyParameters theirKey = new SAKKEPublicKeyParameters(
            new BigInteger(1, identity),
            new SAKKEPublicKeyParameters(BigInteger.ZERO, null)
                    .getPoint()
                    .multiply(z)
                    .normalize());
    private final SAKKEKEMSGenerator generator = new SAKKEKEMSGenerator(random);
    private final SAKKEKEMExtractor extractor = new SAKKEKEMExtractor(new SAKKEPrivateKeyParameters(z, theirKey));

    /** One of theirs that both can open. They drop leading zeros from hash inputs, so not every one can. */
    private final byte[] encapsulated = Stream.generate(
                    () -> generator.generateEncapsulated(theirKey).getEncapsulation())
            .limit(TRIES)
            .filter(each -> receiver.decapsulate(each).isPresent())
            .findFirst()
            .orElseThrow();

    @Benchmark
    public byte[] encapsulate() {
        return sakke.encapsulate(ssv, identity);
    }

    @Benchmark
    public byte[] decapsulate() {
        return receiver.decapsulate(encapsulated).orElseThrow();
    }

    @Benchmark
    public byte[] encapsulateByBouncyCastle() {
        return generator.generateEncapsulated(theirKey).getEncapsulation();
    }

    @Benchmark
    public byte[] decapsulateByBouncyCastle() {
        return extractor.extractSecret(encapsulated);
    }
}
