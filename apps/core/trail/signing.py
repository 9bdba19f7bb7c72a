"""Keyed signatures. The keys are derived from the secret key, which the database never holds."""

import hashlib
import json
import secrets
from datetime import UTC, datetime
from fractions import Fraction

from django.conf import settings
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.core.models import AuditEntry

SIGNATURE_LENGTH, NONCE_LENGTH = 64, 16
WITNESS, WITNESS_LENGTH, LONGER_NONCE_LENGTH = "w", 16, 24


def canonical(value: object) -> str:
    """The same text whichever database has held the value: jsonb reorders keys, and respells 1e22 and -0.0."""
    match value:
        case dict():
            return "{" + ",".join(f"{json.dumps(key)}:{canonical(value[key])}" for key in sorted(value)) + "}"
        case list():
            return "[" + ",".join(canonical(each) for each in value) + "]"
        case datetime():
            return json.dumps(value.astimezone(UTC).isoformat())
        case int() | float() if not isinstance(value, bool):
            return str(Fraction(repr(value)))
    return json.dumps(value)


def digest_of(value: object) -> str:
    return hashlib.sha256(canonical(value).encode()).hexdigest()


def content_of(entry: AuditEntry) -> list[object]:
    """It includes the user's name, so that swapping two users' names shows too."""
    username = entry.actor.username if entry.actor else None
    return ["entry", entry.at, entry.recorded_at, entry.actor_id, username, entry.action, entry.subject, entry.details]


def witness_of(number: int, digest: str) -> str:
    """Names a seal briefly enough to go in a signature."""
    return f"{WITNESS}{number:08x}{digest}"[:WITNESS_LENGTH]


def number_witnessed(signature: str) -> int | None:
    """Of a genuine signature."""
    return int(signature[1:9], 16) if signature.startswith(WITNESS) else None


def sign(content: object, witness: str = "") -> str:
    """A nonce, which starts with any `witness`, and a MAC of both. No two are alike, so a copy of an entry shows."""
    nonce = (witness + secrets.token_hex(NONCE_LENGTH))[: _nonce_length(witness)]
    return nonce + _mac(settings.SECRET_KEY, nonce, content)


def is_genuine(signature: str, content: object) -> bool:
    """Whether the secret key, or one that it has replaced, made the signature."""
    return any(is_by(key, signature, content) for key in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS))


def is_by(key: str | bytes, signature: str, content: object) -> bool:
    length = _nonce_length(signature)
    return constant_time_compare(signature[length:], _mac(key, signature[:length], content))


def _nonce_length(signature: str) -> int:
    return LONGER_NONCE_LENGTH if signature.startswith(WITNESS) else NONCE_LENGTH


def _mac(key: str | bytes, nonce: str, content: object) -> str:
    message = nonce + canonical(content)
    mac = salted_hmac("nemweb.audit-trail", message, secret=key, algorithm="sha256").hexdigest()
    return mac[: SIGNATURE_LENGTH - len(nonce)]
