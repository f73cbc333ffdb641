package io.mcdata.sip.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.sip.internal.wire.Framer;
import io.mcdata.sip.internal.wire.SipResponse;
import io.mcdata.testing.Prerequisites;
import java.nio.file.Files;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GrantedExpiryTest {
    private static final String OURS = "sip:ben@192.0.2.20:5062;transport=tcp";

    @ParameterizedTest
    @ValueSource(strings = {"3-contact-rewritten.sip", "3-contact-extra-parameter.sip"})
    void readsAnswersFromTheField(String name) throws Exception {
        byte[] bytes = Files.readAllBytes(Prerequisites.sharedData("field/" + name));

        assertThat(GrantedExpiry.of(
                        (SipResponse) Framer.whole(bytes, 0, bytes.length).message(), OURS, "urn:uuid:a"))
                .contains(60L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<sip:x@h>;expires=9, <SIP:%62en@192.0.2.20:5062;ob;Transport=TCP>;expires=80 | 600 | 80",
                "<sip:x@h>;expires=9, <sip:nat@h>;+sip.instance=\"<URN:UUID:A>\";expires=80 | 600 | 80",
                "<sip:old@h>;+sip.instance=\"<urn:uuid:a>\";expires=900, <" + OURS + ">;expires=80 | 600 | 80",
                "<sip:x@h>;expires=9, <" + OURS + "> | 70 | 70",
                "<sip:x@h>;expires=0, <sip:y@h>;expires=90, <sip:z@h>;expires=40 | 600 | 40",
                "<sip:x@h>;expires=90 | 30 | 30"
            })
    void findsOurContactOrTakesTheShortestTime(String contacts, String expires, long seconds) {
        SipResponse grant = SipResponse.of(200).with("Contact", contacts).with("Expires", expires);

        assertThat(GrantedExpiry.of(grant, OURS, "urn:uuid:a")).contains(seconds);
    }

    @ParameterizedTest
    @CsvSource({
        "sip:%61lice@atlanta.com;transport=TCP, sip:alice@AtLanTa.CoM;Transport=tcp, true",
        "sip:carol@chicago.com, sip:carol@chicago.com;newparam=5, true",
        "sip:carol@chicago.com;security=on, sip:carol@chicago.com;newparam=5, true",
        "sip:alice@atlanta.com?subject=project%20x&priority=urgent,"
                + "sip:alice@atlanta.com?priority=urgent&subject=project%20x, true",
        "SIP:ALICE@AtLanTa.CoM;Transport=udp, sip:alice@AtLanTa.CoM;Transport=UDP, false",
        "sip:bob@biloxi.com, sip:bob@biloxi.com:5060, false",
        "sip:bob@biloxi.com, sip:bob@biloxi.com;transport=udp, false",
        "sip:carol@chicago.com, sip:carol@chicago.com?Subject=next%20meeting, false",
        "sip:carol@chicago.com;security=on, sip:carol@chicago.com;security=off, false"
    })
    void comparesUrisAsTheExamplesOfRfc3261Do(String first, String second, boolean equivalent) {
        assertThat(SipUris.areEquivalent(first, second)).isEqualTo(equivalent);
    }
}
