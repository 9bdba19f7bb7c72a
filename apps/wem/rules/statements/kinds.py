"""The kinds of amount on a statement."""

from apps.core.frozen import Labelled


class Kind(Labelled):
    """In the order of a statement."""

    STEM_SALES = "stem_sales"
    STEM_PURCHASES = "stem_purchases"
    BALANCING_SALES = "balancing_sales"
    BALANCING_PURCHASES = "balancing_purchases"
    CONSTRAINED_ON = "constrained_on"
    CONSTRAINED_OFF = "constrained_off"
    TRANCHE_3 = "tranche_3"
    TRANCHE_2 = "tranche_2"
    TRANCHE_2_COST = "tranche_2_cost"
    LFAS_UP = "lfas_up"
    LFAS_DOWN = "lfas_down"
    LFAS_COST = "lfas_cost"
    LFAS_CAPACITY_COST = "lfas_capacity_cost"
    LFAS_CAPACITY_REBATE = "lfas_capacity_rebate"
    RESERVE = "reserve"
    RESERVE_CONTRACTS = "reserve_contracts"
    RESERVE_COST = "reserve_cost"
    LOAD_REJECTION = "load_rejection"
    RECONCILIATION = "reconciliation"
    MARKET_FEE = "market_fee"
    SYSTEM_MANAGEMENT_FEE = "system_management_fee"
    REGULATOR_FEE = "regulator_fee"

    @property
    def label(self) -> str:
        return DESCRIPTIONS[self][0]

    @property
    def clause(self) -> str:
        return DESCRIPTIONS[self][1]

    @property
    def working(self) -> str:
        return DESCRIPTIONS[self][2].replace("*", "\N{MULTIPLICATION SIGN}")


AT_STEM_PRICE = "STEM price * STEM quantity"
AT_BALANCING_PRICE = "Balancing price * Metered Balancing Quantity"
BY_TRANCHE = "Each tranche's MWh * its compensation price"
ENABLED = "MW provided * LFAS price + backup MW * backup price"
ON_ENERGY = "Rate * (generation + load)"

DESCRIPTIONS = {
    Kind.STEM_SALES: ("STEM sales", "9.6.1", AT_STEM_PRICE),
    Kind.STEM_PURCHASES: ("STEM purchases", "9.6.1", AT_STEM_PRICE),
    Kind.BALANCING_SALES: ("Balancing sales", "9.8.1", AT_BALANCING_PRICE),
    Kind.BALANCING_PURCHASES: ("Balancing purchases", "9.8.1", AT_BALANCING_PRICE),
    Kind.CONSTRAINED_ON: ("Constrained on compensation", "9.8.1", BY_TRANCHE),
    Kind.CONSTRAINED_OFF: ("Constrained off compensation", "9.8.1", BY_TRANCHE),
    Kind.TRANCHE_3: ("Dispatch instruction payments", "9.8.1", "Tranche 3 MWh * Consumption Decrease Price"),
    Kind.TRANCHE_2: ("Tranche 2 dispatch payments", "6.17.6C", "Tranche 2 MWh * Extra Consumption Decrease Price"),
    Kind.TRANCHE_2_COST: ("Share of Tranche 2 payments", "6.17.6C", "Consumption share * all Tranche 2 payments"),
    Kind.LFAS_UP: ("Upwards load following", "9.9.2(a)", ENABLED),
    Kind.LFAS_DOWN: ("Downwards load following", "9.9.2(b)", ENABLED),
    Kind.LFAS_COST: ("Load following market cost", "9.9.2(n)", "Load following share * its market cost"),
    Kind.LFAS_CAPACITY_COST: ("Load following capacity cost", "9.9.2(p)", "Load following share * its capacity cost"),
    Kind.LFAS_CAPACITY_REBATE: ("Load following capacity rebate", "9.9.2(q)", "Consumption share * the capacity cost"),
    Kind.RESERVE: ("Spinning reserve", "9.9.2(f)", "Half the margin on the price, for each MW left to cover"),
    Kind.RESERVE_CONTRACTS: ("Contracted spinning reserve", "9.9.2(f)", "Monthly payment / intervals in the month"),
    Kind.RESERVE_COST: ("Spinning reserve cost", "9.9.2(l)", "Runway share * the cost of spinning reserve"),
    Kind.LOAD_REJECTION: ("Load rejection shortfall", "9.9.3B", "Monthly shortfall / intervals in the month"),
    Kind.RECONCILIATION: ("Reconciliation", "9.11.1", "Consumption share * the amount to reconcile"),
    Kind.MARKET_FEE: ("Market fee", "9.13.1", ON_ENERGY),
    Kind.SYSTEM_MANAGEMENT_FEE: ("System Management fee", "9.13.1", ON_ENERGY),
    Kind.REGULATOR_FEE: ("Regulator fee", "9.13.1", ON_ENERGY),
}

FEES = (Kind.MARKET_FEE, Kind.SYSTEM_MANAGEMENT_FEE, Kind.REGULATOR_FEE)  # each is also its rate's setting
BALANCING = (Kind.BALANCING_SALES, Kind.BALANCING_PURCHASES, Kind.CONSTRAINED_ON, Kind.CONSTRAINED_OFF, Kind.TRANCHE_3)
RECONCILED = (*BALANCING, Kind.LOAD_REJECTION)

# What is paid, and what recovers it. Each pair sums to zero.
POOLS = (
    ((Kind.STEM_SALES,), (Kind.STEM_PURCHASES,)),
    (RECONCILED, (Kind.RECONCILIATION,)),
    ((Kind.TRANCHE_2,), (Kind.TRANCHE_2_COST,)),
    ((Kind.LFAS_UP, Kind.LFAS_DOWN, Kind.RESERVE, Kind.RESERVE_CONTRACTS), (Kind.LFAS_COST, Kind.RESERVE_COST)),
    ((Kind.LFAS_CAPACITY_COST,), (Kind.LFAS_CAPACITY_REBATE,)),
)
