from django.urls import path, register_converter

from apps.wem.balancing.addresses import StartConverter
from apps.wem.balancing.api import desk as desk_api
from apps.wem.balancing.api import operating as operating_api
from apps.wem.balancing.api import public as public_api
from apps.wem.balancing.views import desk, operating, public

register_converter(StartConverter, "balancing_start")

PUBLIC, DESK, OPERATE = "api/v1/wem/balancing", "api/v1/wem/desk/balancing", "api/v1/operations/wem/balancing"

urlpatterns = [
    path("wem/balancing/prices/", public.prices, name="wem-balancing-prices"),
    path("wem/balancing/forecast/", public.forecast, name="wem-balancing-forecast"),
    path("wem/balancing/intervals/<balancing_start:start>/", public.interval, name="wem-interval"),
    path("wem/desk/balancing/position/", desk.position, name="wem-balancing-desk"),
    path("wem/desk/balancing/submissions/", desk.submissions, name="wem-balancing-submissions"),
    path("wem/desk/balancing/submissions/<int:pk>/", desk.submission, name="wem-balancing-submission"),
    path("operations/wem/balancing/", operating.operate, name="wem-balancing-operate"),
    path("operations/wem/balancing/finalise/", operating.finalise, name="wem-balancing-finalise"),
    path(f"{PUBLIC}-prices/", public_api.Prices.as_view(), name="wem-api-balancing-prices"),
    path(f"{PUBLIC}-forecast/", public_api.Forecast.as_view(), name="wem-api-balancing-forecast"),
    path(f"{PUBLIC}-merit-order/", public_api.AnonymousMeritOrder.as_view(), name="wem-api-balancing-merit-order"),
    path(f"{DESK}-submissions/", desk_api.Submissions.as_view(), name="wem-api-balancing-submissions"),
    path(f"{DESK}-submissions/in-force/", desk_api.InForce.as_view(), name="wem-api-balancing-in-force"),
    path(f"{DESK}-submissions/<int:pk>/withdraw/", desk_api.Withdrawal.as_view(), name="wem-api-balancing-withdraw"),
    path(f"{DESK}-quantities/", desk_api.ExpectedQuantities.as_view(), name="wem-api-balancing-quantities"),
    path(f"{DESK}-instructions/", desk_api.Instructions.as_view(), name="wem-api-balancing-instructions"),
    path(f"{DESK}-out-of-merit/", desk_api.OutOfMerit.as_view(), name="wem-api-balancing-out-of-merit"),
    path(f"{OPERATE}/gaps/", operating_api.Gaps.as_view(), name="wem-api-balancing-gaps"),
    path(f"{OPERATE}/merit-order/", operating_api.NamedMeritOrder.as_view(), name="wem-api-balancing-named-order"),
    path(f"{OPERATE}/instruct/", operating_api.Instruct.as_view(), name="wem-api-balancing-instruct"),
    path(f"{OPERATE}/finalise/", operating_api.Finalise.as_view(), name="wem-api-balancing-finalise"),
]
