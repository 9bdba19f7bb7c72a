"""AEMO's names for things, and ours."""

from apps.core.products import BANDS, Direction, Service, UnitKind
from apps.dispatch.engine.inputs import Sense

SERVICES = {
    "ENOF": Service.ENERGY,
    "LDOF": Service.ENERGY,
    "BDOF": Service.ENERGY,
    "DROF": Service.ENERGY,
    "R1SE": Service.RAISE1SEC,
    "R6SE": Service.RAISE6SEC,
    "R60S": Service.RAISE60SEC,
    "R5MI": Service.RAISE5MIN,
    "R5RE": Service.RAISEREG,
    "L1SE": Service.LOWER1SEC,
    "L6SE": Service.LOWER6SEC,
    "L60S": Service.LOWER60SEC,
    "L5MI": Service.LOWER5MIN,
    "L5RE": Service.LOWERREG,
}

UNIT_KINDS = {
    "GENERATOR": UnitKind.GENERATOR,
    "LOAD": UnitKind.LOAD,
    "NORMALLY_ON_LOAD": UnitKind.LOAD,
    "BIDIRECTIONAL": UnitKind.BIDIRECTIONAL,
    "BDU": UnitKind.BIDIRECTIONAL,
    "WDR": UnitKind.GENERATOR,
}
DIRECTIONS = {
    "GEN": Direction.GEN,
    "GENERATOR": Direction.GEN,
    "LOAD": Direction.LOAD,
    "BIDIRECTIONAL": Direction.BIDIRECTIONAL,
}
ENERGY_DIRECTIONS = {"ENOF": Direction.GEN, "LDOF": Direction.LOAD, "DROF": Direction.GEN}
SENSES = {"LE": Sense.AT_MOST, "GE": Sense.AT_LEAST, "EQ": Sense.EQUAL}
FLAGS = {"1": True, "TRUE": True, "0": False, "FALSE": False}
FAST_START_MODES = {str(mode): mode for mode in range(5)}

BAND_PRICES = tuple(f"PriceBand{band}" for band in range(1, BANDS + 1))
BAND_SIZES = tuple(f"BandAvail{band}" for band in range(1, BANDS + 1))
TRAPEZIUM = ("MaxAvail", "EnablementMin", "LowBreakpoint", "HighBreakpoint", "EnablementMax")
FAST_START_PROFILE = ("MinLoadingMW", "T1", "T2", "T3", "T4")

# Each of our penalty factors, and the attribute of <Case> that holds it multiplied by the price cap.
PENALTY_PRICES = {
    "ramp": "RampRatePrice",
    "link_ramp": "MNSPRampRatePrice",
    "interconnector": "InterconnectorPrice",
    "offer": "OfferPrice",
    "link_offer": "MNSPOfferPrice",
    "fast_start": "FastStartPrice",
    "forecast": "UIGFSurplusPrice",
    "availability": "CapacityPrice",
    "link_availability": "MNSPCapacityPrice",
    "fcas_availability": "ASMaxAvailPrice",
    "fcas_ramp": "ASProfilePrice",
    "energy_deficit": "EnergyDeficitPrice",
    "energy_surplus": "EnergySurplusPrice",
    "enablement_min": "ASEnablementMinPrice",
    "enablement_max": "ASEnablementMaxPrice",
}

# The attributes of <RegionSolution>.
SOLUTION_PRICES = {
    Service.ENERGY: "EnergyPrice",
    Service.RAISE1SEC: "R1Price",
    Service.RAISE6SEC: "R6Price",
    Service.RAISE60SEC: "R60Price",
    Service.RAISE5MIN: "R5Price",
    Service.RAISEREG: "R5RegPrice",
    Service.LOWER1SEC: "L1Price",
    Service.LOWER6SEC: "L6Price",
    Service.LOWER60SEC: "L60Price",
    Service.LOWER5MIN: "L5Price",
    Service.LOWERREG: "L5RegPrice",
}
