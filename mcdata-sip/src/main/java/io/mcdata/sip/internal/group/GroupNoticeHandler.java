package io.mcdata.sip.internal.group;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.Subscription;
import io.mcdata.core.internal.events.EventDispatcher;
import io.mcdata.core.internal.util.PeerIds;
import io.mcdata.mime.Body;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.mime.McDataInfo;
import io.mcdata.mime.internal.GroupDocuments.CommandList;
import io.mcdata.mime.internal.GroupDocuments.RegroupNotice;
import io.mcdata.sip.AffiliationCommand;
import io.mcdata.sip.Groups;
import io.mcdata.sip.Regroup;
import io.mcdata.sip.internal.procedure.MessageHandler;
import io.mcdata.sip.internal.procedure.RegroupTable;
import io.mcdata.sip.internal.request.RequestOrigin;
import io.mcdata.sip.internal.request.RequestParts;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/** Takes regroup notices (TS 24.282 clause 23) and affiliation commands (8.2) from our server to the application. */
public final class GroupNoticeHandler implements MessageHandler, Groups {
    private final Function<SipRequest, RequestOrigin> origins;
    private final RegroupTable regroups;
    private final EventDispatcher dispatcher;
    private final BiConsumer<McDataId, Boolean> setAffiliation;
    private final List<Consumer<AffiliationCommand>> commandListeners = new CopyOnWriteArrayList<>();

    /** {@code setAffiliation} gets a group and whether the client is to be affiliated to it, on any thread. */
    public GroupNoticeHandler(
            Function<SipRequest, RequestOrigin> origins,
            RegroupTable regroups,
            EventDispatcher dispatcher,
            BiConsumer<McDataId, Boolean> setAffiliation) {
        this.origins = origins;
        this.regroups = regroups;
        this.dispatcher = dispatcher;
        this.setAffiliation = setAffiliation;
    }

    @Override
    public Subscription onRegroup(Consumer<Regroup> listener) {
        return regroups.onChange(listener);
    }

    @Override
    public List<Regroup> regroups() {
        return regroups.inForce();
    }

    @Override
    public Subscription onAffiliationCommand(Consumer<AffiliationCommand> listener) {
        return EventDispatcher.subscribe(commandListeners, listener);
    }

    /** Short data is never a notice, because a server may pass on any part that the sender has added to short data. */
    @Override
    public boolean takes(SipRequest request, RequestParts parts) {
        return (!parts.content().bodies(Body.REGROUP).isEmpty()
                        || !parts.content().bodies(Body.AFFILIATION_COMMAND).isEmpty())
                && !parts.isMcData();
    }

    @Override
    public void receive(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        List<Body> notices = parts.content().bodies(Body.REGROUP);
        if (notices.isEmpty()) {
            command(incoming, parts);
        } else if (!parts.content().bodies(Body.AFFILIATION_COMMAND).isEmpty()) {
            // A server may pass on a part that a user has added to an affiliation command.
            throw new MalformedBodyException("a request holds both a regroup notice and an affiliation command");
        } else {
            regroup(incoming, RegroupNotice.parse(notices.get(0)));
        }
    }

    private void regroup(Incoming incoming, RegroupNotice notice) throws MalformedBodyException {
        McDataId temporary = id(notice.temporaryGroup());
        RequestOrigin origin = origins.apply(incoming.request());
        if (notice.removal() && origin.isServer()) {
            regroups.remove(temporary);
            incoming.respond(SipResponse.of(200));
        } else if (notice.removal() && origin.claimsServer()) {
            // A removal may assert the identity of the user who removed the regroup.
            if (regroups.suspend(temporary)) {
                dispatcher.report(
                        Problem.Kind.SECURITY,
                        origin.explain("the removal of regroup " + temporary, "holds until the server contradicts it"));
            }
            incoming.respond(SipResponse.of(200));
        } else if (!origin.isAssertedOrNamedServer()) {
            // Warning 148 cannot confirm a creation later, because it names neither the temporary group nor the key.
            origin.refuse(incoming, "a regroup notice", dispatcher);
        } else {
            String preconfigured = notice.preconfiguredGroup();
            regroups.create(Regroup.of(
                    temporary,
                    preconfigured == null ? null : id(preconfigured),
                    ids(notice.groups()),
                    ids(notice.users())));
            incoming.respond(SipResponse.of(200));
        }
    }

    private void command(Incoming incoming, RequestParts parts) throws MalformedBodyException {
        RequestOrigin origin = origins.apply(incoming.request());
        if (!origin.isServer()) {
            origin.refuse(incoming, "an affiliation command", dispatcher);
            return;
        }
        CommandList list = CommandList.parse(
                parts.content().bodies(Body.AFFILIATION_COMMAND).get(0));
        AffiliationCommand command = new Command(
                parts.id(McDataInfo::callingUserId), ids(list.affiliate()), ids(list.deaffiliate()), setAffiliation);
        List<Consumer<AffiliationCommand>> listeners = List.copyOf(commandListeners);
        int size =
                incoming.request().body().map(body -> body.content().length()).orElse(0);
        if (!dispatcher.offer(command, size, listeners)) {
            incoming.respond(SipResponse.of(480));
            dispatcher.report(Problem.Kind.TURNED_AWAY, command + ": too many events are waiting for the application");
            return;
        }
        incoming.respond(SipResponse.of(200));
        if (listeners.isEmpty()) {
            dispatcher.report(Problem.Kind.MEMBERSHIP, command + " is not followed: nothing is listening for commands");
        }
    }

    private static McDataId id(String uri) throws MalformedBodyException {
        return PeerIds.read(uri)
                .orElseThrow(() -> new MalformedBodyException("a notice about groups holds an ID that is no URI"));
    }

    private static List<McDataId> ids(List<String> uris) throws MalformedBodyException {
        List<McDataId> ids = new ArrayList<>();
        for (String uri : uris) {
            ids.add(id(uri));
        }
        return List.copyOf(ids);
    }

    private record Command(
            Optional<McDataId> from,
            List<McDataId> affiliate,
            List<McDataId> deaffiliate,
            BiConsumer<McDataId, Boolean> setAffiliation)
            implements AffiliationCommand {
        /** Leaves groups first, because the number of affiliations is limited. */
        @Override
        public void accept() {
            deaffiliate.forEach(group -> setAffiliation.accept(group, false));
            affiliate.forEach(group -> setAffiliation.accept(group, true));
        }

        @Override
        public String toString() {
            return "an affiliation command" + from.map(id -> " from " + id).orElse("");
        }
    }
}
