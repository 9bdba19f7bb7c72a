"""Sun, cloud, wind and temperature."""

import math
from datetime import datetime, timedelta

from apps.core.market_time import in_market_time
from apps.sandbox.rules.chance import drift
from apps.sandbox.rules.grid import Region
from apps.sandbox.rules.spells import Element, replaced

MARKET_LONGITUDE = 150
EARTH_TILT_DEGREES = 23.44
DECEMBER_SOLSTICE_DAY, HOTTEST_DAY = 355, 20
HOTTEST_HOUR, DAILY_RANGE_C = 15.5, 9.0
FRONT_HOURS_PER_DEGREE = 1.6
MEAN_WIND_M_PER_S = 7.4


def hour_of_day(at: datetime) -> float:
    local = in_market_time(at)
    return local.hour + local.minute / 60


def solar_hour(region: Region, at: datetime) -> float:
    """The time of day by the sun, which runs behind market time in the west."""
    return (hour_of_day(at) + (region.longitude - MARKET_LONGITUDE) / 15) % 24


def season(at: datetime, peak_day: int = HOTTEST_DAY) -> float:
    """1 on the `peak_day` of the year, and -1 half a year later."""
    day = in_market_time(at).timetuple().tm_yday
    return math.cos(2 * math.pi * (day - peak_day) / 365.25)


def sun_height(region: Region, at: datetime) -> float:
    """The sine of the sun's elevation: 1 overhead, and 0 from sunset to sunrise."""
    declination = math.radians(-EARTH_TILT_DEGREES * season(at, DECEMBER_SOLSTICE_DAY))
    latitude = math.radians(region.latitude)
    hour_angle = math.radians(15 * (solar_hour(region, at) - 12))
    steady = math.sin(latitude) * math.sin(declination)
    turning = math.cos(latitude) * math.cos(declination) * math.cos(hour_angle)
    return max(steady + turning, 0.0)


def clearness(seed: int, region: Region, site: str, at: datetime) -> float:
    """The share of a clear sky's sunshine that reaches a site, from 0.3 to 1."""
    cover = region.cloudiness - 0.08 * season(at) + 0.45 * drift(seed, f"cloud/{region.id}", at, 20)
    cover += 0.16 * drift(seed, f"cloud/{site}/passing", at, 0.7)
    return 1 - 0.7 * min(max(cover, 0.0), 1.0) ** 1.5


def wind_m_per_s(seed: int, region: Region, site: str, at: datetime) -> float:
    """Fronts cross the south from west to east. Each region and site adds weather of its own."""
    front = drift(seed, "front", _as_felt_in_the_west(region, at), 22)
    exposure = min(-region.latitude / 36, 1.0) ** 3
    regional = drift(seed, f"wind/{region.id}", at, 11)
    local = drift(seed, f"wind/{site}", at, 3) + 0.25 * drift(seed, f"gusts/{site}", at, 0.4)
    night_breeze = math.cos(2 * math.pi * (solar_hour(region, at) - 23) / 24)
    speed = MEAN_WIND_M_PER_S + 2.8 * exposure * front + 1.7 * regional + 0.9 * local + 0.4 * night_breeze
    return replaced(max(speed, 0.0), region.spells, Element.WIND_M_PER_S, at)


def temperature_c(seed: int, region: Region, at: datetime) -> float:
    """The season's mean, the day's rise and fall, and spells that are strongest in summer."""
    summer = (1 + season(at)) / 2
    mean_c = region.winter_c + summer * (region.summer_c - region.winter_c)
    daily_c = DAILY_RANGE_C / 2 * math.cos(2 * math.pi * (solar_hour(region, at) - HOTTEST_HOUR) / 24)
    spell = 0.7 * drift(seed, "spell", _as_felt_in_the_west(region, at), 55)
    spell += 0.4 * drift(seed, f"spell/{region.id}", at, 30)
    usual_c = mean_c + daily_c + region.spell_c * (0.4 + 0.6 * summer) * spell
    below_peak_c = DAILY_RANGE_C / 2 - daily_c
    return replaced(usual_c + below_peak_c, region.spells, Element.PEAK_C, at) - below_peak_c


def _as_felt_in_the_west(region: Region, at: datetime) -> datetime:
    return at - timedelta(hours=FRONT_HOURS_PER_DEGREE * (region.longitude - 135))
