from django.urls import path

from apps.bidding.api import files as files_api
from apps.bidding.api import records
from apps.bidding.api import views as api
from apps.bidding.api.aemo import calls
from apps.bidding.views import commitments, defaults, editor, files, history, submissions

AEMO_CALLS = {
    "submitBids": calls.SubmitBids,
    "getBid": calls.GetBid,
    "getBids": calls.GetBids,
    "getSubmission": calls.GetSubmission,
    "getSubmissions": calls.GetSubmissions,
}

urlpatterns = [
    path("desk/history/", history.history, name="bid-history"),
    path("desk/bids/<day:trading_date>/<path:duid>/", editor.editor, name="bid-editor"),
    path("desk/bids/state/<day:trading_date>/<path:duid>/", editor.state, name="bid-state"),
    path("api/v1/bids/", api.Bids.as_view(), name="api-bids"),
    path("api/v1/bids/check/", api.BidCheck.as_view(), name="api-bid-check"),
    path("api/v1/bids/in-force/", api.BidsInForce.as_view()),
    path("desk/files/", files.upload, name="bid-upload"),
    path("desk/submissions/", submissions.submissions, name="submissions"),
    path("desk/submissions/<int:pk>/", submissions.submission, name="submission"),
    path("desk/late-rebids/", submissions.late_rebids, name="late-rebids"),
    path("desk/late-rebids/<int:pk>/", submissions.late_rebid, name="late-rebid"),
    path("desk/defaults/", defaults.defaults, name="default-bids"),
    path("desk/defaults/<int:pk>/withdraw/", defaults.withdraw, name="default-withdraw"),
    path("desk/commitments/", commitments.commitments, name="commitments"),
    path("desk/commitments/<int:pk>/withdraw/", commitments.withdraw, name="commitment-withdraw"),
    path("api/v1/bids/upload/", files_api.Upload.as_view()),
    path("api/v1/bids/upload/check/", files_api.UploadCheck.as_view()),
    path("api/v1/bids/download/", files_api.Download.as_view(), name="bid-download"),
    path("api/v1/bids/submissions/", records.Submissions.as_view(), name="api-submissions"),
    path("api/v1/bids/defaults/", records.Defaults.as_view(), name="api-default-bids"),
    path("api/v1/bids/defaults/<int:pk>/withdraw/", records.DefaultWithdrawal.as_view()),
    path("api/v1/bids/late-rebids/", records.LateRebids.as_view(), name="api-late-rebids"),
    path("api/v1/bids/late-rebids/<int:pk>/record/", records.LateRebidRecord.as_view()),
    path("api/v1/bids/commitments/", records.Notices.as_view(), name="api-commitments"),
    path("api/v1/bids/commitments/<int:pk>/withdraw/", records.NoticeWithdrawal.as_view()),
    *(path(f"NEMWholesale/bidding/{name}", view.as_view()) for name, view in AEMO_CALLS.items()),
    *(path(f"NEMWholesale/bidding/v1/{name}", view.as_view(schema=None)) for name, view in AEMO_CALLS.items()),
]
