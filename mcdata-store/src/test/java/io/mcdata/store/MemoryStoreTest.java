package io.mcdata.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.HistoryQuery;
import io.mcdata.core.Message;
import io.mcdata.core.MessageStore;
import io.mcdata.core.internal.history.MemoryStore;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MemoryStoreTest extends StoreContract {
    @Override
    MessageStore open() {
        return MessageStore.inMemory();
    }

    @Override
    MessageStore openSmall() {
        return new MemoryStore(100, 250_000);
    }

    @ParameterizedTest
    @CsvSource({"3, 1000000", "100, 35000"})
    void forgetsTheOldestThatNobodyWaitsFor(int count, int size) throws Exception {
        store = new MemoryStore(count, size);

        for (String letter : List.of("a", "b", "c", "d")) {
            Message message = from(BOB, letter.repeat(10_000));
            store.add(message, NOW);
            if (!letter.equals("a")) {
                store.markHandedOver(message, "");
            }
        }

        assertThat(texts(HistoryQuery.builder()))
                .extracting(text -> text.charAt(0))
                .containsExactly('a', 'c', 'd');
    }
}
