package io.mcdata.sip.internal;

import static java.util.Objects.requireNonNullElse;

import io.mcdata.core.McDataId;
import io.mcdata.core.Problem;
import io.mcdata.core.internal.Carrier;
import io.mcdata.core.internal.Listeners;
import io.mcdata.core.internal.SdsService;
import io.mcdata.core.internal.ThreadLoop;
import io.mcdata.core.internal.Threads;
import io.mcdata.core.internal.secure.Security;
import io.mcdata.mime.MalformedBodyException;
import io.mcdata.sip.ConnectFailedException;
import io.mcdata.sip.SipPacket;
import io.mcdata.sip.internal.media.LargeMessages;
import io.mcdata.sip.internal.media.MediaPlane;
import io.mcdata.sip.internal.net.Flow;
import io.mcdata.sip.internal.ua.Incoming;
import io.mcdata.sip.internal.ua.UserAgent;
import io.mcdata.sip.internal.wire.SipRequest;
import io.mcdata.sip.internal.wire.SipResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Joins one client's parts, routes requests to their procedures, and starts and ends it all in order. */
public final class Engine {
    /** The longest that each step of closing waits. */
    private static final Duration CLOSE_STEP = Duration.ofSeconds(5);

    private static final String ALLOW = "MESSAGE, NOTIFY, OPTIONS, INVITE, ACK, CANCEL, BYE, UPDATE";

    private final ClientSettings settings;
    private final Threads threads = new Threads("mcdata");
    private final ExecutorService callbacks = threads.serial("callbacks");
    private final ExecutorService futures = threads.forFutures();
    private final ThreadLoop loop;
    private final Listeners listeners;
    private final UserAgent agent;
    private final SignOn signOn;
    private final MediaPlane media;
    private final Sessions sessions;
    private final ContentServers contentServers;
    private final List<FileJobs> fileJobs;
    private final FileSending files;
    private final Arrivals arrivals;
    private final Security security;
    private final List<ExecutorService> keyWorkers = new ArrayList<>();
    private final SdsService service;
    private final AtomicBoolean closing = new AtomicBoolean();

    public Engine(ClientSettings settings) {
        this.settings = settings;
        loop = new ThreadLoop(threads, settings.scheduler());
        Listeners events = new Listeners(this::callBack);
        listeners = events;
        Consumer<SipPacket> trace = settings.trace();
        agent = new UserAgent(
                threads,
                loop,
                new Router(),
                trace == null
                        ? null
                        : packet -> events.offer(packet, packet.bytes().length(), List.of(trace)));
        security = new Security(settings.security(), loop, this::keyWorker, listeners::report);
        signOn = new SignOn(
                settings,
                agent,
                loop,
                listeners,
                security,
                threads,
                (online, afterOutage) -> service().setOnline(online, afterOutage));
        media = new MediaPlane(
                loop,
                threads,
                agent,
                settings.timeout(),
                signOn.steps.requests::pack,
                detail -> events.report(Problem.Kind.TRANSFER_FAILED, detail));
        Context context = new Context(
                settings, loop, threads, futures, listeners, signOn, media, new Uplink(settings, signOn, listeners));
        LargeMessages large = new LargeMessages(media);
        sessions = new Sessions(context, security.sealer, this::arrivals);
        contentServers = new ContentServers(context);
        FileJobs uploads = new FileJobs(context, contentServers);
        FileJobs downloads = new FileJobs(context, contentServers);
        fileJobs = List.of(uploads, downloads);
        Carrier carrier =
                new OnNetwork(context, large, sessions, new HttpDownloads(context, contentServers, downloads));
        service = new SdsService(settings.sds(), security, loop, carrier, listeners, futures);
        files = new FileSending(context, service, contentServers, uploads);
        arrivals = new Arrivals(context, service, large, sessions, contentServers);
    }

    private Arrivals arrivals() {
        return arrivals;
    }

    public Sessions sessions() {
        return sessions;
    }

    public FileSending files() {
        return files;
    }

    /** Whatever the host's executor refuses runs on our own, so that no event is lost. */
    private void callBack(Runnable task) {
        try {
            requireNonNullElse(settings.callbacks(), callbacks).execute(task);
        } catch (RuntimeException refused) {
            callbacks.execute(task);
        }
    }

    private Executor keyWorker(String role) {
        ExecutorService worker = threads.serial(role);
        keyWorkers.add(worker);
        return worker;
    }

    private void start(boolean keepTrying, Consumer<Optional<ConnectFailedException>> then) {
        service.start();
        signOn.connect(keepTrying, then);
    }

    public void startInBackground() {
        onLoopOrThrow(() -> start(true, failure -> {}));
    }

    private void onLoopOrThrow(Runnable task) {
        if (closing.get() || !loop.offer(task)) {
            throw new IllegalStateException("the client is closed");
        }
    }

    public StateBoard board() {
        return signOn.board;
    }

    public void setAffiliation(McDataId group, boolean wanted) {
        change(signOn.steps.groups, group, wanted, false);
    }

    public void setAlias(McDataId alias, boolean wanted, boolean takeOver) {
        change(signOn.steps.aliases, alias, wanted, takeOver);
    }

    private void change(Memberships memberships, McDataId id, boolean wanted, boolean takeOver) {
        onLoopOrThrow(wanted ? () -> memberships.want(id, takeOver) : () -> memberships.drop(id));
    }

    public Listeners listeners() {
        return listeners;
    }

    public SdsService service() {
        return service;
    }

    public void connect() throws ConnectFailedException {
        CompletableFuture<Optional<ConnectFailedException>> result = new CompletableFuture<>();
        if (loop.isCurrent()) {
            throw new IllegalStateException("a listener cannot wait to connect");
        }
        onLoopOrThrow(() -> start(false, result::complete));
        try {
            ConnectFailedException failure = result.get().orElse(null);
            if (failure != null) {
                throw new ConnectFailedException(failure.reason(), String.valueOf(failure.getMessage()));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ConnectFailedException(ConnectFailedException.Reason.UNREACHABLE, "connecting was interrupted");
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    public void close() {
        if (closing.getAndSet(true)) {
            return;
        }
        if (loop.isCurrent()) {
            threads.start("close", this::shutDown);
        } else {
            shutDown();
        }
    }

    /** Listeners finish first, so that what they send or mark read still goes out. */
    private void shutDown() {
        boolean interrupted = Thread.interrupted();
        Duration step = settings.timeout().compareTo(CLOSE_STEP) < 0 ? settings.timeout() : CLOSE_STEP;
        interrupted |= waitFor(() -> onLoop(CLOSE_STEP, done(service::stopReceiving)));
        interrupted |= waitFor(() -> listeners.awaitIdle(CLOSE_STEP));
        interrupted |= waitFor(() -> onLoop(CLOSE_STEP, this::stopFiles));
        interrupted |= waitFor(() -> onLoop(step, service::flush));
        interrupted |= waitFor(() -> onLoop(step, media::drain));
        // A file that has just come earns a notification.
        interrupted |= waitFor(() -> onLoop(step, service::flush));
        interrupted |= waitFor(() -> onLoop(step, () -> CompletableFuture.allOf(media.close(), signOn.signOff())));
        interrupted |= waitFor(() -> onLoop(CLOSE_STEP, done(() -> {
            service.close();
            security.close();
            signOn.steps.link.close();
            agent.abandonAll("the client closed before the answer came");
        })));
        agent.network().close();
        loop.close();
        keyWorkers.forEach(ExecutorService::shutdownNow);
        callbacks.shutdown();
        futures.shutdown();
        if (waitFor(threads::join) || interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private CompletableFuture<Void> stopFiles() {
        contentServers.close();
        return CompletableFuture.allOf(fileJobs.stream().map(FileJobs::close).toArray(CompletableFuture<?>[]::new));
    }

    private interface Wait {
        void run() throws InterruptedException;
    }

    /** Returns whether it was interrupted, which cuts short this wait alone. */
    private static boolean waitFor(Wait wait) {
        try {
            wait.run();
            return false;
        } catch (InterruptedException e) {
            return true;
        }
    }

    private static Supplier<CompletableFuture<Void>> done(Runnable task) {
        return () -> CompletableFuture.runAsync(task, Runnable::run);
    }

    private void onLoop(Duration limit, Supplier<CompletableFuture<Void>> step) throws InterruptedException {
        CountDownLatch finished = new CountDownLatch(1);
        loop.offer(() -> step.get().whenComplete((result, failure) -> finished.countDown()));
        finished.await(limit.toNanos(), TimeUnit.NANOSECONDS);
    }

    private final class Router implements UserAgent.Handler {
        @Override
        public void request(Incoming incoming) {
            SipRequest request = incoming.request();
            List<String> required = request.values("Require").stream()
                    .filter(option -> !option.equalsIgnoreCase("timer"))
                    .toList();
            if (request.method().equals("OPTIONS")) {
                incoming.respond(SipResponse.of(200).with("Allow", ALLOW).with("Accept", Arrivals.ACCEPT));
            } else if (request.method().equals("NOTIFY")) {
                notified(incoming);
            } else if (MediaPlane.isInDialog(request)) {
                media.inDialog(incoming);
            } else if (!List.of("MESSAGE", "INVITE").contains(request.method())) {
                unsupported(incoming, SipResponse.of(405).with("Allow", ALLOW), request.method() + " requests");
            } else if (signOn.steps.registration.isAnothersContact(request.uri())) {
                incoming.respond(SipResponse.of(404));
                listeners.report(Problem.Kind.TURNED_AWAY, "a request for " + request.uri() + ", who is not this user");
            } else if (!required.isEmpty()) {
                unsupported(
                        incoming,
                        SipResponse.of(420).with("Unsupported", String.join(", ", required)),
                        "the extensions " + required);
            } else if (!request.values("Content-Encoding").stream().allMatch("identity"::equalsIgnoreCase)) {
                unsupported(incoming, SipResponse.of(415).with("Accept-Encoding", "identity"), "compressed bodies");
            } else {
                arrivals.receive(incoming);
            }
        }

        private void notified(Incoming incoming) {
            try {
                if (!signOn.steps.groups.notified(incoming) && !signOn.steps.aliases.notified(incoming)) {
                    incoming.respond(SipResponse.of(481));
                }
            } catch (MalformedBodyException e) {
                incoming.respond(SipResponse.of(400));
                listeners.report(Problem.Kind.MALFORMED, "NOTIFY: " + e.getMessage());
            }
        }

        private void unsupported(Incoming incoming, SipResponse response, String what) {
            incoming.respond(response);
            listeners.report(Problem.Kind.UNSUPPORTED, "this client does not handle " + what);
        }

        @Override
        public void problem(Problem.Kind kind, String detail) {
            listeners.report(kind, detail);
        }

        @Override
        public void closed(Flow flow, String cause) {
            signOn.closed(flow, cause);
        }
    }
}
