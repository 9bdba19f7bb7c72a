from django.urls import path

from apps.wem.stem.api import desk as desk_api
from apps.wem.stem.api import operating as operating_api
from apps.wem.stem.api import public as public_api
from apps.wem.stem.api import submitting
from apps.wem.stem.views import desk, operating, public

PUBLIC = "api/v1/wem/stem/"
DESK = "api/v1/wem/desk/"
OPERATORS = "api/v1/operations/wem/stem/"

urlpatterns = [
    path("wem/stem/", public.prices, name="wem-stem"),
    path("wem/stem/curves/", public.curves, name="wem-stem-curves"),
    path("wem/desk/stem-position/", desk.position, name="wem-stem-position"),
    path("operations/wem/stem/", operating.operate, name="wem-stem-operate"),
    path(PUBLIC, public_api.Prices.as_view(), name="wem-api-stem"),
    path(f"{PUBLIC}timetable/", public_api.Schedule.as_view()),
    path(f"{PUBLIC}orders/", public_api.Orders.as_view(), name="wem-api-stem-orders"),
    path(f"{PUBLIC}curves/", public_api.Curves.as_view()),
    path(f"{DESK}stem-submissions/", submitting.StemSubmissions.as_view()),
    path(f"{DESK}stem-submissions/in-force/", submitting.StemInForce.as_view()),
    path(f"{DESK}stem-submissions/<int:pk>/withdraw/", submitting.StemWithdrawal.as_view()),
    path(f"{DESK}bilateral-submissions/", submitting.BilateralSubmissions.as_view()),
    path(f"{DESK}bilateral-submissions/in-force/", submitting.BilateralInForce.as_view()),
    path(f"{DESK}bilateral-submissions/<int:pk>/withdraw/", submitting.BilateralWithdrawal.as_view()),
    path(f"{DESK}bilateral-contracts/", desk_api.Contracts.as_view()),
    path(f"{DESK}stem-capabilities/", desk_api.Capabilities.as_view()),
    path(f"{DESK}stem-positions/", desk_api.Positions.as_view(), name="wem-api-stem-positions"),
    path(f"{DESK}stem-orders/", desk_api.OwnOrders.as_view(), name="wem-api-stem-own-orders"),
    path(OPERATORS, operating_api.RollCall.as_view()),
    path(f"{OPERATORS}extend/", operating_api.Extend.as_view()),
    path(f"{OPERATORS}suspend/", operating_api.Suspend.as_view()),
]
