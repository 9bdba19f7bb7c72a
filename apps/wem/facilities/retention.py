from apps.core.retention import FOR_GOOD, history

# A month is closed once its first STEM results have gone. All else that settles it must outlast them.
UNTIL_SETTLED_DAYS = 100  # with a sandbox's shortest window, past the month's last adjustment
A_DAY_UNTIL_SETTLED = history("trading_date", extra_days=UNTIL_SETTLED_DAYS + 31)
A_CAPACITY_YEAR_LONGER = history("trading_date", extra_days=UNTIL_SETTLED_DAYS + 366)  # for programmes' tranches

RETENTION = {
    "facilities.Market": FOR_GOOD,
    "facilities.SettingVersion": FOR_GOOD,
    "facilities.FacilityVersion": FOR_GOOD,
    "facilities.FacilityApplication": FOR_GOOD,
    "facilities.OutageVersion": FOR_GOOD,
    "facilities.ReadingsVersion": A_CAPACITY_YEAR_LONGER,
    "facilities.ForecastVersion": A_DAY_UNTIL_SETTLED,
    "facilities.ExcuseVersion": A_DAY_UNTIL_SETTLED,
}
