from django.urls import path

from apps.bulletin.inbox import api, reset_views, views

urlpatterns = [
    path("inbox/", views.message_list, name="inbox"),
    path("inbox/messages/<int:message_id>/", views.mark, name="mark-message"),
    path("inbox/alerts/", views.alert_list, name="user-alerts"),
    path("inbox/alerts/new/<str:kind>/", views.alert_list, name="new-alert"),
    path("inbox/alerts/<int:alert_id>/", views.change_alert, name="change-alert"),
    path("inbox/email/", views.email, name="email-address"),
    path("inbox/email/confirm/<str:token>/", views.confirm_email, name="confirm-email"),
    path("password-reset/", reset_views.ask, name="password-reset"),
    path("password-reset/new/", reset_views.new_password, name="new-password"),
    path("api/v1/password-reset/", reset_views.ResetRequest.as_view()),
    path("api/v1/password-reset/new/", reset_views.Reset.as_view()),
    path("api/v1/inbox/messages/", api.Messages.as_view(), name="api-messages"),
    path("api/v1/inbox/messages/read/", api.AllRead.as_view()),
    path("api/v1/inbox/messages/<int:message_id>/", api.OneMessage.as_view()),
    path("api/v1/inbox/alerts/", api.UserAlerts.as_view()),
    path("api/v1/inbox/alerts/<int:alert_id>/", api.OneUserAlert.as_view()),
    path("api/v1/inbox/email/", api.EmailAddress.as_view()),
    path("api/v1/inbox/email/confirm/", api.EmailConfirmation.as_view()),
]
