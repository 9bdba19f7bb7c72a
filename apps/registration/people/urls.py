from django.urls import path

from apps.registration.people import api, tokens_api, views

urlpatterns = [
    path("account/", views.account, name="account"),
    path("account/tokens/<int:token_id>/revoke/", views.revoke_own, name="revoke-own-token"),
    path("company/access/", views.access, name="company-access"),
    path("company/access/users/<str:username>/", views.person, name="company-user"),
    path("company/access/tokens/<int:token_id>/revoke/", views.revoke, name="revoke-token"),
    path("api/v1/account/password/", api.OwnPassword.as_view()),
    path("api/v1/account/tokens/", tokens_api.OwnTokens.as_view()),
    path("api/v1/account/tokens/<int:token_id>/", tokens_api.OneOwnToken.as_view()),
    path("api/v1/company/users/", api.Users.as_view(), name="api-company-users"),
    path("api/v1/company/users/<str:username>/", api.OneUser.as_view()),
    path("api/v1/company/tokens/", tokens_api.Tokens.as_view()),
    path("api/v1/company/tokens/<int:token_id>/", tokens_api.OneToken.as_view()),
]
