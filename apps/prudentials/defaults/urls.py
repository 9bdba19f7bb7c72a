from django.urls import URLPattern, path

from apps.prudentials.defaults.acts import OFFERS, Offer
from apps.prudentials.defaults.api import views as api
from apps.prudentials.defaults.views import calls, cases


def _act_route(offer: Offer) -> URLPattern:
    area = "prudentials" if offer.is_for_participant else "operations"
    return path(f"api/v1/{area}/defaults/<int:case_id>/{offer.slug}/", api.acting(offer))


urlpatterns = [
    path("prudentials/call-notices/", calls.call_list, name="call-notices"),
    path("prudentials/call-notices/<int:call_id>/", calls.call_detail, name="call-notice"),
    path("operations/call-notices/new/<str:participant_id>/", calls.new_call, name="new-call-notice"),
    path("prudentials/defaults/", cases.case_list, name="defaults"),
    path("prudentials/defaults/<int:case_id>/", cases.case_detail, name="default-case"),
    path("operations/defaults/new/", cases.new_case, name="new-default"),
    path("api/v1/prudentials/call-notices/", api.Calls.as_view(), name="api-call-notices"),
    path("api/v1/prudentials/call-notices/<int:call_id>/", api.OneCall.as_view()),
    path("api/v1/operations/call-notices/", api.NewCall.as_view()),
    path("api/v1/operations/call-notices/over-limit/", api.OverLimit.as_view()),
    path("api/v1/operations/call-notices/<int:call_id>/cancel/", api.Cancellation.as_view()),
    path("api/v1/prudentials/defaults/", api.Cases.as_view(), name="api-defaults"),
    path("api/v1/prudentials/defaults/<int:case_id>/", api.OneCase.as_view()),
    path("api/v1/operations/defaults/", api.NewCase.as_view()),
    *map(_act_route, OFFERS),
]
