from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators, user_of
from apps.registration.policies import members_and_operators
from apps.registration.selectors import visible_participant_ids
from apps.settlements.ledger import selectors, serializers
from apps.settlements.ledger.filters import AccountFilters, PostingFilters
from apps.settlements.ledger.models import Entry

TAGS = ["ledger"]


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class AccountEntries(generics.ListAPIView):
    """The caller's entries, newest first, each with its account's balance after it."""

    queryset = Entry.objects.none()
    serializer_class = serializers.AccountEntrySerializer
    filterset_class = AccountFilters

    def get_queryset(self) -> Any:
        return selectors.with_running_balance(visible_participant_ids(user_of(self.request)))


@allow(operators)
@extend_schema(tags=TAGS)
class Postings(generics.ListAPIView):
    """Newest first. The entries of each sum to zero."""

    queryset = selectors.postings()
    serializer_class = serializers.LedgerPostingSerializer
    filterset_class = PostingFilters


@allow(operators)
class TrialBalance(APIView):
    @extend_schema(tags=TAGS, responses=serializers.LedgerBalanceSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Every account's balance. A credit is owed by the market."""
        return Response(serializers.LedgerBalanceSerializer(selectors.trial_balance(), many=True).data)
