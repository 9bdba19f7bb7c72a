from django.urls import path

from apps.core import views
from apps.core.access import allow, anyone
from apps.core.notices import api as notices_api
from apps.core.notices import views as notices
from apps.core.notices.feeds import NoticeFeed

urlpatterns = [
    path("sign-out/", views.sign_out, name="sign-out"),
    path("healthz", views.health, name="health"),
    path("notices/", notices.notices, name="notices"),
    path("notices/feed/", allow(anyone)(NoticeFeed()), name="notice-feed"),
    path("notices/<int:number>/", notices.notice, name="notice"),
    path("api/v1/notices/", notices_api.Notices.as_view(), name="api-notices"),
    path("api/v1/notices/<int:number>/", notices_api.OneNotice.as_view()),
]
