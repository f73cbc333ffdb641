package io.mcdata.cli.internal.messaging;

import io.mcdata.cli.internal.client.ClientConnector;
import io.mcdata.cli.internal.client.ClientOpener;
import io.mcdata.cli.internal.client.ClientResources;
import io.mcdata.cli.internal.io.CommandFailure;
import io.mcdata.cli.internal.options.ClientOptions;
import io.mcdata.cli.internal.settings.OptionParsers;
import io.mcdata.core.FileWithdrawal;
import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.StoreException;
import io.mcdata.core.StoredMessage;
import io.mcdata.sip.McDataClient;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The {@code withdraw} command, which takes a sent file off the content server. */
@Command(
        name = "withdraw",
        sortOptions = false,
        customSynopsis = "mcdata withdraw --store FILE [OPTIONS] MESSAGE-ID",
        description = "Withdraw a file that was sent with this store. Copies that were downloaded stay.",
        footer = {
            "",
            "Example:",
            "  mcdata withdraw --profile ann.properties --store ann.db 5f0c2a9e-7d1b-4c3a-9e55-0b6d8f41c7a2"
        })
public final class WithdrawCommand implements Callable<Integer> {
    private static final int PAGE_OCTETS = 4 << 20;

    @Parameters(arity = "0..1", paramLabel = "MESSAGE-ID", description = "The ID that send or history has printed.")
    @Nullable
    String messageId;

    private final ClientOptions options;

    public WithdrawCommand(ClientOptions options) {
        this.options = options;
    }

    @Override
    public Integer call() throws StoreException {
        if (messageId == null) {
            throw CommandFailure.usage("give the file's MESSAGE-ID");
        }
        UUID id = OptionParsers.of("MESSAGE-ID", messageId, OptionParsers::uuid);
        options.requireServer("withdraw");
        options.settings().required("store");
        try (ClientResources session = ClientOpener.open(options, UnaryOperator.identity())) {
            Message file = findSentFile(session.store(), id);
            McDataClient client = session.onNetwork().orElseThrow();
            NoticeListeners.noteAlerts(client, options);
            ClientConnector.signOn(client);
            FileWithdrawal withdrawal = client.withdrawFile(file).join();
            options.notices().withdrawal(file, withdrawal);
            if (!withdrawal.request().isAccepted()) {
                throw CommandFailure.ofProcedure(withdrawal.request(), "The file may have expired or been withdrawn.");
            } else if (!withdrawal.isWithdrawn()) {
                throw new CommandFailure(
                        withdrawal.outcome() == FileWithdrawal.Outcome.UNCONFIRMED
                                ? CommandFailure.Exit.UNCONFIRMED
                                : CommandFailure.Exit.REFUSED,
                        withdrawal.toString(),
                        "Recipients may still be able to download it.");
            }
        }
        return 0;
    }

    private static Message findSentFile(MessageStore store, UUID id) throws StoreException {
        HistoryQuery.Builder query = HistoryQuery.builder()
                .newestFirst()
                .limit(HistoryQuery.MAX_LIMIT)
                .maxOctets(PAGE_OCTETS);
        for (List<StoredMessage> page = store.history(query.build());
                !page.isEmpty();
                page = store.history(
                        query.before(page.get(page.size() - 1).sequence()).build())) {
            for (StoredMessage stored : page) {
                Message message = stored.message();
                if (message.messageId().equals(id)
                        && message.direction() == Message.Direction.SENT
                        && message.file().isPresent()) {
                    return message;
                }
            }
        }
        throw new CommandFailure(
                CommandFailure.Exit.BAD_INPUT,
                "the store has no sent file with the message ID " + id,
                "'mcdata history' shows the IDs. The file must have been sent with this --store.");
    }
}
