from django.urls import path

from apps.core.security.api import operating as operating_api
from apps.core.security.api import own as own_api
from apps.core.security.views import operating, own, signing_in

urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-in/code/", signing_in.second_step, name="sign-in-code"),
    path("account/second-factor/", own.second_factor, name="second-factor"),
    path("operations/security/", operating.security, name="security"),
    path("operations/security/staff/<str:username>/", operating.person, name="staff-member"),
    path("api/v1/account/second-factor/", own_api.SecondFactor.as_view()),
    path("api/v1/account/second-factor/secret/", own_api.FactorSecret.as_view()),
    path("api/v1/account/second-factor/recovery-codes/", own_api.RecoveryCodes.as_view()),
    path("api/v1/account/second-factor/remove/", own_api.FactorRemoval.as_view()),
    path("api/v1/operations/security/", operating_api.FactorRequirement.as_view()),
    path("api/v1/operations/security/staff/", operating_api.Staff.as_view()),
    path("api/v1/operations/security/staff/<str:username>/", operating_api.OneOfStaff.as_view()),
    path("api/v1/operations/security/reset-second-factor/", operating_api.FactorReset.as_view()),
]
