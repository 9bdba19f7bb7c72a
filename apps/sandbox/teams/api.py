"""Teams and their leaderboard through the API."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.fields import InstantField, validated
from apps.sandbox.rules.profit import FUEL_COSTS
from apps.sandbox.teams import selectors, services
from apps.sandbox.teams.views import VIEWS_PER_MINUTE

TAGS = ["sandbox"]


def _amount(source: str) -> serializers.DecimalField:
    return serializers.DecimalField(None, 2, source=f"takings.{source}")


class NewTeamSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=services.LONGEST_NAME)
    participant = serializers.CharField(max_length=40)


class TeamSeatSerializer(serializers.Serializer):
    name = serializers.CharField(source="team.name")
    participant = serializers.CharField(source="team.pk")
    capacity_mw = serializers.IntegerField(source="portfolio.capacity_mw")
    username = serializers.CharField(source="sign_in.username", allow_null=True)
    password = serializers.CharField(source="sign_in.password", allow_null=True, help_text="As first issued")


class LeaderboardSwitchSerializer(serializers.Serializer):
    is_on = serializers.BooleanField()
    from_at = InstantField(required=False, help_text="By default, now")


class TeamStandingSerializer(serializers.Serializer):
    place = serializers.IntegerField()
    name = serializers.CharField()
    participant = serializers.CharField()
    capacity_mw = serializers.IntegerField()
    generated_mwh = _amount("generated_mwh")
    spot = _amount("spot")
    fcas = _amount("fcas")
    compensation = _amount("compensation")
    fuel = _amount("fuel")
    purchases = _amount("purchases")
    profit = _amount("profit")


class LeaderboardSerializer(serializers.Serializer):
    is_on = serializers.BooleanField()
    from_at = serializers.DateTimeField(allow_null=True)
    to_at = serializers.DateTimeField(allow_null=True)
    fuel_costs = serializers.DictField(child=serializers.DecimalField(None, 2), help_text="$/MWh by fuel")
    standings = TeamStandingSerializer(many=True)


def _leaderboard() -> Response:
    board = selectors.board()
    facts = board._asdict() if board else {"standings": []}
    return Response(LeaderboardSerializer({"is_on": board is not None, "fuel_costs": FUEL_COSTS, **facts}).data)


@allow(operators)
class Teams(APIView):
    @extend_schema(tags=TAGS, responses=TeamSeatSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each team, with its portfolio and its sign-in."""
        return Response(TeamSeatSerializer(selectors.seats(clock.now()), many=True).data)

    @extend_schema(tags=TAGS, request=NewTeamSerializer, responses={201: TeamSeatSerializer})
    def post(self, request: Request) -> Response:
        """Gives a new team a participant's units, and a sign-in."""
        at = clock.now()
        team = services.add_team(**validated(NewTeamSerializer, request.data), at=at, by=user_of(request))
        seat = next(seat for seat in selectors.seats(at) if seat.team == team)
        return Response(TeamSeatSerializer(seat).data, status=201)


@allow(operators)
class OneTeam(APIView):
    @extend_schema(tags=TAGS, responses={204: None})
    def delete(self, request: Request, participant_id: str) -> Response:
        """Takes a team off the leaderboard."""
        services.remove_team(participant_id, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(operators)
class Switch(APIView):
    @extend_schema(tags=TAGS, request=LeaderboardSwitchSerializer, responses=LeaderboardSerializer)
    def post(self, request: Request) -> Response:
        """Shows the teams' results to everyone, or hides them."""
        values = validated(LeaderboardSwitchSerializer, request.data)
        services.set_leaderboard(**values, at=clock.now(), by=user_of(request))
        return _leaderboard()


@allow(anyone)
class Standings(APIView):
    @extend_schema(tags=TAGS, responses=LeaderboardSerializer)
    def get(self, request: Request) -> Response:
        """Teams by profit. It is empty unless a sandbox's teacher has switched it on."""
        rates.count(request, "leaderboards", VIEWS_PER_MINUTE)
        return _leaderboard()
