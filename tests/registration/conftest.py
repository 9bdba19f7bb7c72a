import pytest

from apps.core import accounts
from apps.registration import services
from apps.registration.models import Participant, Role
from apps.registration.rules.categories import Category
from tests.markets import PASSWORD, SET_UP


@pytest.fixture
def companies(market):
    """ALPHA is a generator; BETA is also a bi-directional provider. Each has an administrator."""
    held = {"ALPHA": [Category.GENERATOR], "BETA": [Category.GENERATOR, Category.BIDIRECTIONAL_PROVIDER]}
    for participant in Participant.objects.all():
        for category in held[participant.id]:
            services.add_category(participant, category, **SET_UP)
        user = accounts.create_user(f"{participant.id.lower()}-admin", PASSWORD, **SET_UP)
        services.grant_role(user, participant, Role.ADMINISTRATOR, **SET_UP)


@pytest.fixture
def alpha(companies, visit):
    return visit("alpha-admin")


@pytest.fixture
def beta(companies, visit):
    return visit("beta-admin")


@pytest.fixture
def operator(companies, visit):
    return visit("operator")
