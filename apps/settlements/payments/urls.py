from django.urls import path

from apps.settlements.payments import api, views

urlpatterns = [
    path("settlements/payments/", views.payments, name="payments"),
    path("operations/payments/", views.payment_days, name="payment-days"),
    path("operations/payments/<int:run_id>/", views.payment_day, name="payment-day"),
    path("operations/payments/receipts/", views.receipts, name="receipts"),
    path("operations/payments/receipts/<int:receipt_id>/", views.receipt, name="receipt"),
    path("operations/payments/bank-file/", views.bank_file, name="bank-file"),
    path("operations/payments/shortfalls/", views.shortfalls, name="payment-shortfalls"),
    path("operations/payments/accounts/<str:participant_id>/", views.act_on_account, name="payment-account"),
    path("api/v1/settlements/payments/", api.Standing.as_view()),
    path("api/v1/settlements/payments/receipts/", api.Receipts.as_view(), name="api-receipts"),
    path("api/v1/settlements/payments/movements/", api.Movements.as_view(), name="api-payment-movements"),
    path("api/v1/settlements/payments/shortfalls/", api.ShortfallStatements.as_view()),
    path("api/v1/operations/payments/", api.PaymentDays.as_view()),
    path("api/v1/operations/payments/<int:run_id>/", api.PaymentDay.as_view()),
    path("api/v1/operations/payments/receipts/", api.NewReceipt.as_view()),
    path("api/v1/operations/payments/receipts/<int:receipt_id>/reverse/", api.Reversal.as_view()),
    path("api/v1/operations/payments/bank-file/", api.BankFile.as_view()),
    path("api/v1/operations/payments/bank-file/check/", api.BankFileCheck.as_view()),
    path("api/v1/operations/payments/shortfalls/", api.Shortfalls.as_view()),
    path("api/v1/operations/payments/accounts/<str:participant_id>/withhold/", api.Withholding.as_view()),
    path("api/v1/operations/payments/accounts/<str:participant_id>/release/", api.Release.as_view()),
    path("api/v1/operations/payments/accounts/<str:participant_id>/refund/", api.Refund.as_view()),
]
