"""The outbox. Email is queued with its message and sent later, so a failing mail server loses nothing."""

import logging
import smtplib
from datetime import datetime, timedelta
from time import monotonic

from django.conf import settings
from django.core.cache import cache
from django.core.mail import EmailMessage
from django.urls import reverse

from apps.bulletin.inbox.models import Address, Email, EmailState
from apps.core import alerts, wall_clock
from apps.core.models import Message

logger = logging.getLogger(__name__)

HOUR = timedelta(hours=1)
EMAILS_PER_HOUR = 30
EMAILS_PER_TURN = 10
TURN_SECONDS = 2
RETRY_MINUTES = (1, 2, 5, 15, 60)
SERVER_REST = timedelta(minutes=1)
RESTING_UNTIL = "mail-server-resting-until"
OPERATORS_ALERT = "mail-failed"


def whole_link(address: Address, path: str) -> str:
    return (settings.SITE_URL or address.site) + path


def queue(address: Address, subject: str, body: str, *, participant: str = "", is_confirmation: bool = False) -> None:
    now = wall_clock.now()
    Email.objects.create(
        user_id=address.user_id,
        to=address.email,
        subject=subject,
        body=body,
        participant=participant,
        is_confirmation=is_confirmation,
        queued_on_wall_at=now,
        due_on_wall_at=now,
    )


def queue_message(message: Message, participant: str) -> None:
    """With no confirmed address, or past the hourly limit, the message is in the inbox alone."""
    address = Address.objects.filter(user=message.user_id, confirmed=True).first()
    recent = Email.objects.filter(queued_on_wall_at__gt=wall_clock.now() - HOUR, is_confirmation=False)
    room = EMAILS_PER_HOUR - recent.filter(user=message.user_id).count()
    if address is None or room <= 0:
        return
    paragraphs = [message.subject, message.body, whole_link(address, message.link)]
    if room == 1:
        paragraphs.append(f"That makes {EMAILS_PER_HOUR} emails in an hour, the limit. Your inbox will have the rest.")
    paragraphs.append(f"Change your alerts: {whole_link(address, reverse('user-alerts'))}")
    queue(address, message.subject, "\n\n".join(paragraphs), participant=participant)


def send_due(at: datetime) -> None:
    """After a failure the server is left alone for a minute, so that its timeouts do not hold up alerts."""
    now, deadline = wall_clock.now(), monotonic() + TURN_SECONDS
    if cache.get(RESTING_UNTIL, now) > now:
        return
    due = Email.objects.filter(state=EmailState.WAITING, due_on_wall_at__lte=now).select_related("user")
    for email in due.order_by("due_on_wall_at", "id")[:EMAILS_PER_TURN]:
        if not _is_still_wanted(email):
            _finish(email, EmailState.DROPPED)
        elif _claim(email, now) and not _send(email, at):
            cache.set(RESTING_UNTIL, wall_clock.now() + SERVER_REST)
            return
        if monotonic() > deadline:
            return


def _is_still_wanted(email: Email) -> bool:
    is_member = not email.participant or email.user.memberships.filter(participant=email.participant).exists()
    return email.user.is_active and is_member


def _claim(email: Email, now: datetime) -> bool:
    """Books the next try before this one, so that a second worker leaves it alone and a crash loses nothing."""
    wait = timedelta(minutes=RETRY_MINUTES[min(email.attempts, len(RETRY_MINUTES) - 1)])
    unclaimed = Email.objects.filter(pk=email.pk, state=EmailState.WAITING, attempts=email.attempts)
    return bool(unclaimed.update(attempts=email.attempts + 1, due_on_wall_at=now + wait))


def _send(email: Email, at: datetime) -> bool:
    """Whether the server is working. An address that it refuses for good is not tried again."""
    headers = {"Message-ID": f"<{email.message_id}@nemweb>", "Auto-Submitted": "auto-generated"}
    try:
        EmailMessage(email.subject, email.body, to=[email.to], headers=headers).send()
    except smtplib.SMTPRecipientsRefused as refusal:
        _complain(f"The mail server refused the address of {email.user}: {refusal}", "mail-refused", at)
        if all(code >= 500 for code, _ in refusal.recipients.values()):
            _finish(email, EmailState.DROPPED)
        return True
    except (OSError, ValueError) as error:
        _complain(f"Email could not be sent, and will be tried again: {error}", OPERATORS_ALERT, at)
        return False
    _finish(email, EmailState.SENT)
    alerts.withdraw(OPERATORS_ALERT, at=at)
    return True


def _complain(complaint: str, key: str, at: datetime) -> None:
    logger.warning(complaint)
    alerts.raise_alert(key, complaint, at=at)


def _finish(email: Email, state: EmailState) -> None:
    Email.objects.filter(pk=email.pk).update(state=state)
