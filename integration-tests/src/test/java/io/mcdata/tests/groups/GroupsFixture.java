package io.mcdata.tests.groups;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.mcdata.core.SendResult;
import io.mcdata.core.SentMessage;
import io.mcdata.sip.McDataClient;
import io.mcdata.sip.McDataClientBuilder;
import io.mcdata.testkit.Lab;
import io.mcdata.tests.fixtures.RecordedEvents;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;

/** For tests of several clients and the lab. */
abstract class GroupsFixture {
    static final String ANN = "sip:ann@example.org";
    static final String BEN = "sip:ben@example.org";
    static final String CAT = "sip:cat@example.org";
    static final String DAN = "sip:dan@example.org";

    private final Deque<AutoCloseable> resources = new ArrayDeque<>();
    Lab lab;

    <T extends AutoCloseable> T closedLater(T resource) {
        resources.push(resource);
        return resource;
    }

    RecordedEvents built(McDataClientBuilder builder) {
        McDataClient client = closedLater(builder.build());
        return new RecordedEvents(client);
    }

    RecordedEvents online(McDataClientBuilder builder) throws Exception {
        RecordedEvents user = built(builder);
        user.client.connect();
        return user;
    }

    RecordedEvents online(String user) throws Exception {
        return online(lab.client(user));
    }

    static <T> T next(BlockingQueue<T> queue) throws InterruptedException {
        return requireNonNull(queue.poll(30, TimeUnit.SECONDS), "nothing came");
    }

    static void assertRefused(SentMessage sent, int warning) throws Exception {
        assertThat(sent.result().get())
                .isInstanceOfSatisfying(
                        SendResult.Refused.class,
                        refused -> assertThat(refused.warning().orElseThrow().code())
                                .isEqualTo(warning));
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable resource : resources) {
            resource.close();
        }
    }
}
