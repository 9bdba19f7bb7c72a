"""The kinds of default event (NER 3.15.21(a))."""

from apps.core.frozen import Labelled


class Ground(Labelled):
    OVERDUE_PAYMENT = "overdue_payment"
    CLAIM_UNPAID = "claim_unpaid"
    CREDIT_SUPPORT_NOT_SUPPLIED = "credit_support_not_supplied"
    UNMET_CALL = "unmet_call"
    UNLAWFUL_FOR_PARTICIPANT = "unlawful_for_participant"
    UNLAWFUL_FOR_PROVIDER = "unlawful_for_provider"
    AUTHORISATION_LOST = "authorisation_lost"
    CEASING_BUSINESS = "ceasing_business"
    ARRANGEMENT_WITH_CREDITORS = "arrangement_with_creditors"
    UNABLE_TO_PAY_DEBTS = "unable_to_pay_debts"
    RECEIVER_APPOINTED = "receiver_appointed"
    ADMINISTRATOR_APPOINTED = "administrator_appointed"
    WINDING_UP = "winding_up"
    DEREGISTRATION_NOTICE = "deregistration_notice"
    DEATH_OR_DISSOLUTION = "death_or_dissolution"
    INSOLVENCY = "insolvency"

    @property
    def clause(self) -> str:
        return f"3.15.21(a)({SUBPARAGRAPHS[self]})"


SUBPARAGRAPHS = {
    Ground.OVERDUE_PAYMENT: 1,
    Ground.CLAIM_UNPAID: 2,
    Ground.CREDIT_SUPPORT_NOT_SUPPLIED: 3,
    Ground.UNMET_CALL: 3,
    Ground.UNLAWFUL_FOR_PARTICIPANT: 4,
    Ground.UNLAWFUL_FOR_PROVIDER: 5,
    Ground.AUTHORISATION_LOST: 6,
    Ground.CEASING_BUSINESS: 7,
    Ground.ARRANGEMENT_WITH_CREDITORS: 8,
    Ground.UNABLE_TO_PAY_DEBTS: 9,
    Ground.RECEIVER_APPOINTED: 10,
    Ground.ADMINISTRATOR_APPOINTED: 11,
    Ground.WINDING_UP: 12,
    Ground.DEREGISTRATION_NOTICE: 13,
    Ground.DEATH_OR_DISSOLUTION: 14,
    Ground.INSOLVENCY: 15,
}
FOUND_BY_TIMETABLE = (Ground.OVERDUE_PAYMENT, Ground.CREDIT_SUPPORT_NOT_SUPPLIED, Ground.UNMET_CALL)
RECORDED_BY_OPERATOR = tuple(ground for ground in Ground if ground not in FOUND_BY_TIMETABLE)
ALWAYS_EXTERNAL_ADMINISTRATION = (Ground.RECEIVER_APPOINTED, Ground.ADMINISTRATOR_APPOINTED)
