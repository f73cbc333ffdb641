package io.mcdata.benchmarks;

import io.mcdata.core.MessageStore;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.sip.attach.SipAttachment;
import java.util.List;
import java.util.TooManyListenersException;
import javax.sip.SipProvider;

/** Like {@link DirectLink}, but each client is attached to a stock JAIN-SIP stack, set up as in {@link BareSip}. */
final class AttachedLink implements Link {
    private final int receiversPort = Link.freePort();
    private final SipProvider receiversStack = BareSip.provider(receiversPort);
    private final SipProvider sendersStack = BareSip.provider(Link.freePort());
    private final SipAttachment receiversAttachment = attach(receiversStack);
    private final SipAttachment sendersAttachment = attach(sendersStack);
    private final Link clients;

    AttachedLink() throws Exception {
        McDataClientBuilder receiver = DirectLink.client(DirectLink.RECEIVER, receiversPort)
                .attach(receiversAttachment)
                .store(MessageStore.inMemory());
        // With no server between them, the sender must address the receiver, for the attachment to find that client.
        McDataClientBuilder sender = DirectLink.client(DirectLink.SENDER, receiversPort)
                .attach(sendersAttachment)
                .psi(DirectLink.RECEIVER);
        clients = new ClientPair(sender.build(), receiver.build());
    }

    private static SipAttachment attach(SipProvider provider) throws TooManyListenersException {
        SipAttachment attachment = SipAttachment.to(provider);
        provider.addSipListener(attachment.around(new IdleListener()));
        return attachment;
    }

    @Override
    public void send() {
        clients.send();
    }

    @Override
    public void onDone(Runnable task) {
        clients.onDone(task);
    }

    @Override
    public void close() {
        clients.close();
        List.of(sendersAttachment, receiversAttachment).forEach(SipAttachment::close);
        List.of(sendersStack, receiversStack)
                .forEach(provider -> provider.getSipStack().stop());
    }
}
