from apps.interventions.support.models.agreements import (
    Agreement,
    BenefitFactors,
    CapabilityTest,
    DayPayment,
    Instruction,
    Unavailability,
    YearlyReport,
)
from apps.interventions.support.models.programmes import Programme, Stage, Submission
from apps.interventions.support.models.tenders import Author, Interest, Need, SupportKind, Tender, Terms

__all__ = [
    "Agreement",
    "Author",
    "BenefitFactors",
    "CapabilityTest",
    "DayPayment",
    "Instruction",
    "Interest",
    "Need",
    "Programme",
    "Stage",
    "Submission",
    "SupportKind",
    "Tender",
    "Terms",
    "Unavailability",
    "YearlyReport",
]
