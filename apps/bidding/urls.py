from django.urls import path

from apps.bidding.api import views as api
from apps.bidding.views import editor, history

urlpatterns = [
    path("desk/history/", history.history, name="bid-history"),
    path("desk/bids/<day:trading_date>/<path:duid>/", editor.editor, name="bid-editor"),
    path("api/v1/bids/", api.Bids.as_view(), name="api-bids"),
    path("api/v1/bids/check/", api.BidCheck.as_view(), name="api-bid-check"),
    path("api/v1/bids/in-force/", api.BidsInForce.as_view()),
]
