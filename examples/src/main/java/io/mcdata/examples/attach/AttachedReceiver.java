package io.mcdata.examples.attach;

import io.mcdata.sip.McDataClient;
import io.mcdata.sip.attach.SipAttachment;
import java.util.Properties;
import javax.sip.SipFactory;
import javax.sip.SipProvider;
import javax.sip.SipStack;

/**
 * Adds MCData to a console's own JAIN-SIP stack, and prints each message until Enter is pressed. Arguments: HOST PORT
 * LOCAL_ADDRESS LOCAL_PORT.
 */
public final class AttachedReceiver {
    private static final String USER = "sip:bob@example.org";

    private AttachedReceiver() {}

    public static void main(String[] args) throws Exception {
        if (args.length != 4) {
            System.err.println("usage: AttachedReceiver HOST PORT LOCAL_ADDRESS LOCAL_PORT");
            System.exit(2);
        }
        String host = args[0];
        int port = Integer.parseInt(args[1]);
        SipStack stack = SipFactory.getInstance().createSipStack(stackSettings());
        SipProvider provider =
                stack.createSipProvider(stack.createListeningPoint(args[2], Integer.parseInt(args[3]), "tcp"));

        try (SipAttachment attachment = SipAttachment.to(provider);
                McDataClient client = McDataClient.builder()
                        .attach(attachment)
                        .server(host, port)
                        .user(USER)
                        .psi("sip:mcdata@example.org")
                        .build()) {
            HostUserAgent console = new HostUserAgent(provider, attachment, USER, host, port);
            provider.addSipListener(attachment.around(console));
            client.onMessage(message -> {
                // The text is the peer's, so its control characters must not reach the terminal.
                System.out.println("MCData: " + message.text().replaceAll("[\\p{Cc}\\p{Cf}]", " "));
                client.markRead(message);
            });
            client.onStateChange(state -> System.out.println("MCData is " + state.phase()));
            client.start();
            console.keepRegistered();
            System.in.read();
        }
        stack.stop();
        // One thread of a JAIN-SIP stack outlives stop().
        System.exit(0);
    }

    private static Properties stackSettings() {
        Properties settings = new Properties();
        settings.setProperty("javax.sip.STACK_NAME", "console");
        settings.setProperty("gov.nist.javax.sip.MAX_MESSAGE_SIZE", "131072");
        settings.setProperty("gov.nist.javax.sip.MAX_FORK_TIME_SECONDS", "32");
        return settings;
    }
}
