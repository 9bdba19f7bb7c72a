from django.urls import path

from apps.auctions.api import bidding as bidding_api
from apps.auctions.api import operating as operating_api
from apps.auctions.api import public as public_api
from apps.auctions.views import bidding, operating, public

OPERATORS = "api/v1/operations/auctions/"

urlpatterns = [
    path("auctions/", bidding.portfolio, name="auction-portfolio"),
    path("auctions/<int:number>/", bidding.book, name="auction-book"),
    path("auction-results/", public.auction_list, name="auction-results"),
    path("auction-results/<int:number>/", public.auction_result, name="auction-result"),
    path("auction-results/weeks/<day:day>/", public.week_residues, name="auction-week"),
    path("operations/auctions/", operating.overview, name="operate-auctions"),
    path("operations/auctions/announce/", operating.announce, name="announce-auction"),
    path("operations/auctions/acts/<str:name>/", operating.act, name="auction-act"),
    path("api/v1/auctions/", bidding_api.Portfolio.as_view()),
    path("api/v1/auctions/agreement/", bidding_api.Agreement.as_view()),
    path("api/v1/auctions/<int:number>/bids/", bidding_api.Lodgement.as_view()),
    path("api/v1/auction-results/", public_api.Auctions.as_view()),
    path("api/v1/auction-results/<int:number>/", public_api.Result.as_view()),
    path("api/v1/auction-results/<int:number>/bids/", public_api.Orders.as_view(), name="api-auction-bids"),
    path("api/v1/auction-results/weeks/<day:day>/", public_api.WeekResidues.as_view(), name="api-auction-week"),
    path(OPERATORS, operating_api.Announce.as_view()),
    path(f"{OPERATORS}participants/", operating_api.Register.as_view()),
    path(f"{OPERATORS}margin/", operating_api.margin),
    path(f"{OPERATORS}exclude/", operating_api.exclude),
    path(f"{OPERATORS}readmit/", operating_api.readmit),
    path(f"{OPERATORS}terminate/", operating_api.terminate),
    path(f"{OPERATORS}cancel/", operating_api.cancel),
    path(f"{OPERATORS}suspend/", operating_api.suspend),
    path(f"{OPERATORS}resume/", operating_api.resume),
]
