"""The tables of the adequacy assessments, a module to a subject."""

from apps.pasa.assessments.models import Assessment, Declaration, ReviewedTerm  # noqa: F401
from apps.pasa.offers.models import OfferVersion  # noqa: F401
from apps.pasa.reliability.models import EnergyLimitation, Study  # noqa: F401
