"""The kinds of amount on a statement. A positive amount is paid to the participant."""

from decimal import Decimal

from apps.core.frozen import Frozen, Labelled


class Account(Labelled):
    """In the ledger. The first two are held for each participant; the rest are the market's own."""

    SETTLEMENT = "settlement"
    SECURITY_DEPOSIT = "security_deposit"
    BANK = "bank"
    FEES = "fees"
    GST = "gst"
    INTEREST = "interest"
    UNALLOCATED = "unallocated"  # a residue or a cost for which there is nobody to pay or charge
    CARRIED = "carried"  # waiting for a later statement
    COMPENSATION_FUND = "compensation_fund"
    SHORTFALL = "shortfall"  # withheld from creditors until a defaulter pays

    @property
    def label(self) -> str:
        return "GST" if self == Account.GST else super().label


class Kind(Labelled):
    """In the order of a statement."""

    ENERGY_SALES = "energy_sales"
    ENERGY_PURCHASES = "energy_purchases"
    NETWORK_SERVICE = "network_service"
    FCAS_PAYMENT = "fcas_payment"
    FCAS_RECOVERY = "fcas_recovery"
    INTER_REGIONAL_RESIDUE = "inter_regional_residue"
    INTRA_REGIONAL_RESIDUE = "intra_regional_residue"
    REALLOCATION = "reallocation"
    COMPENSATION = "compensation"
    INTERVENTION_AMOUNT = "intervention_amount"
    COMPENSATION_RECOVERY = "compensation_recovery"
    COMPENSATION_FUND = "compensation_fund"
    RESERVE_PAYMENT = "reserve_payment"
    RESERVE_RECOVERY = "reserve_recovery"
    RESTRICTION_PAYMENT = "restriction_payment"
    RESTRICTION_RECOVERY = "restriction_recovery"
    SUPPORT_SERVICE_PAYMENT = "support_service_payment"
    SUPPORT_SERVICE_RECOVERY = "support_service_recovery"
    AUCTION_PURCHASE = "auction_purchase"
    AUCTION_PROCEEDS = "auction_proceeds"
    RESIDUE_DISTRIBUTION = "residue_distribution"
    AUCTION_FEE = "auction_fee"
    PARTICIPANT_FEE = "participant_fee"
    ADJUSTMENT = "adjustment"
    ADJUSTMENT_INTEREST = "adjustment_interest"
    OVERDUE_INTEREST = "overdue_interest"
    SHORTFALL = "shortfall"

    @property
    def label(self) -> str:
        return super().label.replace("Fcas", "FCAS").replace(" regional", "-regional")

    @property
    def clause(self) -> str:
        return CLAUSES[self]


CHARGED = {  # what arises outside dispatch, and reaches a day as a `charges.Charge`
    Kind.COMPENSATION: "3.15.10C",
    Kind.INTERVENTION_AMOUNT: "3.15.6(b)",
    Kind.COMPENSATION_RECOVERY: "3.15.8 to 3.15.10",
    Kind.COMPENSATION_FUND: "3.16",
    Kind.RESERVE_PAYMENT: "3.20.3",
    Kind.RESERVE_RECOVERY: "3.15.9",
    Kind.RESTRICTION_PAYMENT: "3.15.10B",
    Kind.RESTRICTION_RECOVERY: "3.12A.7",
    Kind.SUPPORT_SERVICE_PAYMENT: "3.15.6A(b)",
    Kind.SUPPORT_SERVICE_RECOVERY: "3.15.6A(c8) to (e)",
    Kind.AUCTION_PURCHASE: "3.18.2",
    Kind.AUCTION_PROCEEDS: "3.18.4",
    Kind.RESIDUE_DISTRIBUTION: "3.18.1",
    Kind.AUCTION_FEE: "3.18.4",
}
CLAUSES = {
    Kind.ENERGY_SALES: "3.15.6",
    Kind.ENERGY_PURCHASES: "3.15.6",
    Kind.NETWORK_SERVICE: "3.15.6",
    Kind.FCAS_PAYMENT: "3.15.6A(a)",
    Kind.FCAS_RECOVERY: "3.15.6A(f) to (i)",
    Kind.INTER_REGIONAL_RESIDUE: "3.6.5",
    Kind.INTRA_REGIONAL_RESIDUE: "3.6.5",
    Kind.REALLOCATION: "3.15.11",
    Kind.PARTICIPANT_FEE: "3.15.1(b)",
    **CHARGED,
    Kind.ADJUSTMENT: "3.15.19(d)(1)",
    Kind.ADJUSTMENT_INTEREST: "3.15.19(d)(2)",
    Kind.OVERDUE_INTEREST: "3.15.25",
    Kind.SHORTFALL: "3.15.23",
}
SPOT_AND_REALLOCATION = (Kind.ENERGY_SALES, Kind.ENERGY_PURCHASES, Kind.NETWORK_SERVICE, Kind.REALLOCATION)
RECOVERIES = (
    Kind.COMPENSATION_RECOVERY,
    Kind.RESERVE_RECOVERY,
    Kind.RESTRICTION_RECOVERY,
    Kind.SUPPORT_SERVICE_RECOVERY,
)
BEARS_NO_GST = (Kind.REALLOCATION, Kind.ADJUSTMENT_INTEREST, Kind.OVERDUE_INTEREST, Kind.SHORTFALL)


class Line(Frozen, frozen=True):
    """An amount before GST. `detail` is a service, a directional interconnector, a reallocation's number or a fee.

    With no `participant` it belongs to the market's own `account`, so that a day's or a week's lines sum to zero.
    """

    participant: str | None
    kind: Kind
    amount: Decimal
    region: str = ""
    detail: str = ""
    energy_mwh: Decimal | None = None
    account: Account = Account.SETTLEMENT
