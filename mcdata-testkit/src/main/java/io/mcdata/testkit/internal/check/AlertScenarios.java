package io.mcdata.testkit.internal.check;

import io.mcdata.core.Alert;
import io.mcdata.core.McDataId;
import io.mcdata.core.SendResult;
import io.mcdata.core.SentAlert;
import io.mcdata.sip.Membership;
import java.util.Optional;
import java.util.function.Predicate;

/** Plays the scenarios in which the first user raises an emergency alert (TS 24.282 16.2), and ends each alert. */
final class AlertScenarios {
    /** The part of a scenario that runs while the alert stands. */
    private interface Steps {
        String play(SentAlert raised) throws ScenarioEnded;
    }

    private final TestUsers users;
    private final TestUser first;
    private final TestUser second;
    private final McDataId group;

    /** True from just before the alert leaves until the server refuses the alert or accepts a cancellation. */
    private boolean mayStand;

    AlertScenarios(TestUsers users) throws ScenarioEnded {
        this.users = users;
        first = users.first;
        second = users.second;
        group = users.group();
        if (users.affiliate().contains(Membership.REFUSED)) {
            throw ScenarioEnded.skip("the server refuses the affiliation");
        }
    }

    String raise() throws ScenarioEnded {
        return withAlert(raised -> {
            OptionalScenarios.expectTestLocation(arrival().location());
            expectReceipt(raised, "the alert");
            return "it arrived with its position, and the receipt came";
        });
    }

    String cancelOwn() throws ScenarioEnded {
        return withAlert(raised -> {
            arrival();
            SentAlert cancellation = cancel(first);
            expectEnd(second, first);
            expectReceipt(cancellation, "the cancellation");
            return "the other member heard of the end, and the receipt came";
        });
    }

    String cancelOther() throws ScenarioEnded {
        return withAlert(raised -> {
            arrival();
            cancel(second);
            // A server that mishandles originated-by may answer 200 and keep the alert.
            mayStand = true;
            expectEnd(first, second);
            mayStand = false;
            return "the originator heard who had ended it";
        });
    }

    String repeat() throws ScenarioEnded {
        users.deaffiliate(second);
        return withAlert(raised -> {
            second.reset();
            users.affiliate();
            ScenarioEnded.unless(
                    heard(second, alert -> alert.isActive() && !alert.isDoubtful())
                            .isPresent(),
                    "the alert was not repeated to the member who affiliated later",
                    "The server must send a group's standing alerts to each member who affiliates.");
            return "it came after the affiliation";
        });
    }

    /** Raises the alert, plays the steps, and then ends the alert whatever has happened. */
    private String withAlert(Steps steps) throws ScenarioEnded {
        mayStand = true;
        try {
            SentAlert raised = first.client.alerts().raise(group, OptionalScenarios.TEST_LOCATION);
            SendResult result = first.get(raised.result(), "answer to the alert");
            if (!result.isAccepted()) {
                mayStand = !(result instanceof SendResult.Refused);
                throw CheckedExchange.refused("the alert", result);
            }
            return steps.play(raised);
        } finally {
            endAlert();
        }
    }

    /**
     * Cancels the alert as its originator, or else as the other user, also on an interrupted thread. An alert that is
     * left standing matters more than the scenario's own verdict, so this failure replaces that verdict.
     */
    private void endAlert() throws ScenarioEnded {
        boolean interrupted = false;
        String cause = "";
        for (TestUser user : new TestUser[] {first, second}) {
            interrupted |= Thread.interrupted();
            try {
                if (mayStand) {
                    cancel(user);
                }
            } catch (ScenarioEnded notEnded) {
                cause = cause.isEmpty() ? String.valueOf(notEnded.getMessage()) : cause;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        ScenarioEnded.unless(
                !mayStand,
                "the test alert of " + first.client.id() + " in " + group + " may still stand, because " + cause,
                "Tell the control room that the alert is a test, and end the alert at a console.");
    }

    private SentAlert cancel(TestUser user) throws ScenarioEnded {
        first.reset();
        second.reset();
        SentAlert cancellation = user == first
                ? user.client.alerts().cancel(group)
                : user.client.alerts().cancel(group, first.client.id());
        SendResult result = user.get(cancellation.result(), "answer to the cancellation");
        if (!result.isAccepted()) {
            throw ScenarioEnded.fail(
                    "the cancellation was " + result,
                    "Check that the profile of " + user.client.id() + " allows cancelling this alert.");
        }
        mayStand = false;
        return cancellation;
    }

    private Alert arrival() throws ScenarioEnded {
        return heard(second, alert -> alert.isActive() && !alert.isDoubtful())
                .orElseThrow(() -> ScenarioEnded.fail(
                        "the server accepted the alert, and it never arrived with its user and group named",
                        "The server must send it to each affiliated member, with mcdata-calling-user-id and "
                                + "mcdata-calling-group-id."));
    }

    private void expectEnd(TestUser listener, TestUser canceller) throws ScenarioEnded {
        ScenarioEnded.unless(
                heard(
                                listener,
                                alert -> alert.state() == Alert.State.CANCELLED
                                        && alert.endedBy().equals(Optional.of(canceller.client.id())))
                        .isPresent(),
                "the server accepted the cancellation, and " + listener.client.id()
                        + " never heard that the alert had ended",
                "The server must send alert-ind false to each member, with the user who cancelled and with "
                        + "the originated-by of the cancellation.");
    }

    private void expectReceipt(SentAlert request, String what) throws ScenarioEnded {
        ScenarioEnded.unless(
                first.get(request.receipt(), "receipt"),
                "no receipt came for " + what,
                "After its 200 the server must send a MESSAGE with alert-ind-rcvd true.");
    }

    /** Waits for news of the test alert. Other users' alerts may be real, so the check leaves them alone. */
    private Optional<Alert> heard(TestUser user, Predicate<Alert> wanted) throws ScenarioEnded {
        return user.await(
                Alert.class,
                wanted.and(alert ->
                        alert.from().equals(first.client.id()) && alert.group().equals(Optional.of(group))));
    }
}
