"""A participant's agreement, portfolio and sealed bids."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.auctions.api import serializers
from apps.auctions.api.public import TAGS
from apps.auctions.api.serializers import AuctionLodgementSerializer, AuctionStandingSerializer
from apps.auctions.models import Auction, Trade
from apps.auctions.rules.orders import Bid, Book, Offer
from apps.auctions.selectors import access, auctions, eligibility, portfolios, results
from apps.auctions.services import bidding, participation
from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.errors import Refused
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators

WHOSE = [OpenApiParameter("participant", str, description="Needed only if you act for several")]


def _reader(request: Request) -> str:
    return access.holder_for(user_of(request), request.query_params.get("participant"))


def _trader(request: Request) -> str:
    rates.count(request, "lodgements", bidding.MOST_PER_MINUTE)
    return registration.participant_traded_for(user_of(request), request.query_params.get("participant"))


def _lodgement(auction: Auction, participant: str) -> Response:
    submission = auctions.submission_of(auction, participant)
    lodgement = {
        "participant": participant,
        "version": submission.version if submission else 0,
        "orders": results.orders_of(submission) if submission else [],
        "trades": Trade.objects.filter(participant=participant, lot__auction=auction).order_by("id"),
    }
    return Response(AuctionLodgementSerializer(lodgement).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=WHOSE)
class Portfolio(APIView):
    @extend_schema(responses=serializers.AuctionPortfolioSerializer)
    def get(self, request: Request) -> Response:
        """Whether you may bid, and each holding's cost against its receipts."""
        participant = _reader(request)
        standing, portfolio = eligibility.standing_of(participant, clock.now()), portfolios.portfolio_of(participant)
        return Response(serializers.AuctionPortfolioSerializer({"standing": standing, **portfolio._asdict()}).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=WHOSE)
class Agreement(APIView):
    @extend_schema(
        request=serializers.AuctionDeclarationSerializer,
        responses={200: AuctionStandingSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Signs the auction participation agreement."""
        participant, now = _trader(request), clock.now()
        validated(serializers.AuctionDeclarationSerializer, request.data)
        participation.sign(participant, at=now, by=user_of(request))
        return Response(AuctionStandingSerializer(eligibility.standing_of(participant, now)).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS, parameters=WHOSE)
class Lodgement(APIView):
    @extend_schema(responses=AuctionLodgementSerializer)
    def get(self, request: Request, number: int) -> Response:
        """Your bids and offers, and after the clearing your confirmation."""
        auction, participant = get_object_or_404(Auction, pk=number), _reader(request)
        if not access.may_unseal(user_of(request), participant, auction):
            raise Refused("Bids are sealed until the auction is cleared.")
        return _lodgement(auction, participant)

    @extend_schema(
        request=serializers.AuctionBookSerializer,
        responses={200: AuctionLodgementSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer},
    )
    def put(self, request: Request, number: int) -> Response:
        """Replaces all your bids and offers."""
        auction, participant = get_object_or_404(Auction, pk=number), _trader(request)
        given = validated(serializers.AuctionBookSerializer, request.data)
        bids = tuple(Bid(tuple(bid["products"]), bid["units"], bid["price"]) for bid in given["bids"])
        book = Book(bids, tuple(Offer(**offer) for offer in given["offers"]))
        bidding.submit(auction, participant, book, based_on=given["based_on"], at=clock.now(), by=user_of(request))
        return _lodgement(auction, participant)

    @extend_schema(responses={200: AuctionLodgementSerializer, 422: ErrorsSerializer})
    def delete(self, request: Request, number: int) -> Response:
        """Withdraws them all."""
        auction, participant = get_object_or_404(Auction, pk=number), _trader(request)
        bidding.withdraw(auction, participant, at=clock.now(), by=user_of(request))
        return _lodgement(auction, participant)
