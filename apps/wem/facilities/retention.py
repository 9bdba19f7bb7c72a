from apps.core.retention import FOR_GOOD, history

A_DAY_UNTIL_SETTLED = history("trading_date", extra_days=100)

RETENTION = {
    "facilities.Market": FOR_GOOD,
    "facilities.SettingVersion": FOR_GOOD,
    "facilities.FacilityVersion": FOR_GOOD,
    "facilities.FacilityApplication": FOR_GOOD,
    "facilities.OutageVersion": FOR_GOOD,
    "facilities.ReadingsVersion": A_DAY_UNTIL_SETTLED,
    "facilities.ForecastVersion": A_DAY_UNTIL_SETTLED,
    "facilities.ExcuseVersion": A_DAY_UNTIL_SETTLED,
}
