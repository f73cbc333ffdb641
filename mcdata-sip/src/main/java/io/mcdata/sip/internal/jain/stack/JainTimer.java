package io.mcdata.sip.internal.jain.stack;

import gov.nist.javax.sip.SipStackImpl;
import gov.nist.javax.sip.stack.SIPStackTimerTask;
import gov.nist.javax.sip.stack.timers.SipTimer;
import io.mcdata.core.Scheduler;
import java.time.Duration;
import java.util.Properties;

/** Runs JAIN-SIP's timers on the loop. */
final class JainTimer implements SipTimer {
    private final Scheduler loop;
    private final Runnable afterTask;

    JainTimer(Scheduler loop, Runnable afterTask) {
        this.loop = loop;
        this.afterTask = afterTask;
    }

    private void run(SIPStackTimerTask task) {
        task.runTask();
        afterTask.run();
    }

    @Override
    public boolean schedule(SIPStackTimerTask task, long delay) {
        task.setSipTimerTask(loop.schedule(Duration.ofMillis(delay), () -> run(task)));
        return true;
    }

    @Override
    public boolean scheduleWithFixedDelay(SIPStackTimerTask task, long delay, long period) {
        task.setSipTimerTask(loop.schedule(Duration.ofMillis(delay), () -> {
            scheduleWithFixedDelay(task, period, period);
            run(task);
        }));
        return true;
    }

    @Override
    public boolean cancel(SIPStackTimerTask task) {
        if (task.getSipTimerTask() instanceof Scheduler.Timer timer) {
            task.cleanUpBeforeCancel();
            timer.cancel();
        }
        return true;
    }

    @Override
    public boolean isStarted() {
        return true;
    }

    // The timers start and stop with the loop.
    @Override
    public void start(SipStackImpl stack, Properties properties) {}

    @Override
    public void stop() {}
}
