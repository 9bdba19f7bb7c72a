"""How often a password or a code may be guessed, and a reset asked for."""

from apps.core.models import User
from apps.core.security.throttle import Limit, network_of


def of_strangers(username: str, user: User | None, address: str) -> list[Limit]:
    """One address reaches its own limit for a name long before the name's, so it cannot lock the user out."""
    network, name = network_of(address), _password_of(user) if user else f"nobody:{username}"
    return [Limit(f"pair:{network} {name}", 10, 15), Limit(f"name:{name}", 50, 15), Limit(f"from:{network}", 100, 15)]


def of_known_browsers(user: User) -> list[Limit]:
    """Browsers in which the user has signed in are counted apart, so no stranger can lock those out."""
    return [Limit(f"known:{_password_of(user)}", 10, 15)]


def of_present_password(user: User) -> list[Limit]:
    return [Limit(f"present:{_password_of(user)}", 5, 15)]


def of_codes(user: User) -> list[Limit]:
    """Only somebody who has the password can use these up."""
    return [Limit(f"code:{user.pk}", 5, 5), Limit(f"code:{user.pk}", 30, 24 * 60)]


def of_reset_requests(address: str) -> list[Limit]:
    return [Limit(f"reset-from:{network_of(address)}", 10, 60)]


def of_reset_emails(user: User) -> list[Limit]:
    return [Limit(f"reset-to:{user.pk}", 3, 60)]


def _password_of(user: User) -> str:
    """A new password starts with a clean count."""
    return f"{user.pk}:{user.password}"
