from django.urls import path

from apps.wem.statements.api import desk as desk_api
from apps.wem.statements.api import operating as operating_api
from apps.wem.statements.views import desk, operating

DESK, OPERATIONS = "wem/desk/statements/", "operations/wem/settlement/"
ONE, PERIOD = f"{DESK}<int:statement_id>/", f"{OPERATIONS}periods/<slug:cycle>/<day:day>/"
PAYMENT = f"{OPERATIONS}statements/<int:statement_id>/payment/"
CONTRACTS = f"{OPERATIONS}reserve-contracts/"
WITHDRAW = f"{CONTRACTS}<int:contract_id>/withdraw/"

urlpatterns = [
    path(DESK, desk.statements, name="wem-statements"),
    path(f"{DESK}estimate/", desk.estimate, name="wem-estimate"),
    path(f"{DESK}account/", desk.account, name="wem-account"),
    path(ONE, desk.statement, name="wem-statement"),
    path(f"{ONE}lines/<slug:kind>/", desk.line, name="wem-statement-line"),
    path(f"{ONE}days/<day:trading_date>/", desk.day, name="wem-statement-day"),
    path(f"{ONE}days/<day:trading_date>/<int:number>/", desk.interval, name="wem-statement-interval"),
    path(OPERATIONS, operating.settlement, name="wem-settlement"),
    path(PERIOD, operating.period, name="wem-settlement-period"),
    path(PAYMENT, operating.payment, name="wem-statement-payment"),
    path(CONTRACTS, operating.contracts, name="wem-reserve-contracts"),
    path(WITHDRAW, operating.withdraw_contract, name="wem-reserve-contract-withdraw"),
    path(f"api/v1/{DESK}", desk_api.Statements.as_view(), name="wem-api-statements"),
    path(f"api/v1/{DESK}estimate/", desk_api.Estimates.as_view(), name="wem-api-estimate"),
    path(f"api/v1/{DESK}account/", desk_api.AccountEntries.as_view(), name="wem-api-account"),
    path(f"api/v1/{DESK}reserve-contracts/", desk_api.Contracts.as_view(), name="wem-api-reserve-contracts"),
    path(f"api/v1/{ONE}", desk_api.OneStatement.as_view(), name="wem-api-statement"),
    path(f"api/v1/{ONE}intervals/", desk_api.Intervals.as_view(), name="wem-api-statement-intervals"),
    path(f"api/v1/{ONE}facilities/", desk_api.Facilities.as_view(), name="wem-api-statement-facilities"),
    path(f"api/v1/{OPERATIONS}due/", operating_api.Due.as_view(), name="wem-api-settlement-due"),
    path(f"api/v1/{OPERATIONS}trial-balance/", operating_api.TrialBalance.as_view(), name="wem-api-trial-balance"),
    path(f"api/v1/{PERIOD}", operating_api.OnePeriod.as_view(), name="wem-api-settlement-period"),
    path(f"api/v1/{PAYMENT}", operating_api.Payment.as_view(), name="wem-api-statement-payment"),
    path(f"api/v1/{CONTRACTS}", operating_api.RecordContract.as_view(), name="wem-api-reserve-contract-record"),
    path(f"api/v1/{WITHDRAW}", operating_api.WithdrawContract.as_view(), name="wem-api-reserve-contract-withdraw"),
]
