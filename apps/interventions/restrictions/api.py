from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics

from apps.core.access import allow, anyone, user_of
from apps.interventions.contracting.acts import TAGS
from apps.interventions.restrictions import selectors, serializers
from apps.interventions.restrictions.models import Offer
from apps.registration.policies import members_and_operators


@allow(anyone)
@extend_schema(tags=TAGS)
class Restrictions(generics.ListAPIView):
    """Mandatory restriction periods."""

    queryset = selectors.restrictions()
    serializer_class = serializers.RestrictionSerializer
    filterset_fields = ["region"]


@allow(anyone)
@extend_schema(tags=TAGS)
class OneRestriction(generics.RetrieveAPIView):
    """A period with every version of its schedule, the MW accepted, and the expert's reports."""

    queryset = selectors.restrictions()
    serializer_class = serializers.WholeRestrictionSerializer


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Offers(generics.ListAPIView):
    """The caller's own restriction offers. An operator sees all."""

    queryset = Offer.objects.none()
    serializer_class = serializers.RestrictionOfferSerializer
    filterset_fields = ["restriction"]

    def get_queryset(self) -> Any:
        return selectors.offers_visible_to(user_of(self.request))
