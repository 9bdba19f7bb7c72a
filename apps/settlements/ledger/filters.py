import django_filters

from apps.core.api.filters import MarketTimeFilter
from apps.settlements.rules.lines import Account

ACCOUNTS = [(account.value, account.label) for account in Account]
PARTICIPANTS_ACCOUNTS = [(account.value, account.label) for account in (Account.SETTLEMENT, Account.SECURITY_DEPOSIT)]


class AccountFilters(django_filters.FilterSet):
    participant = django_filters.CharFilter("participant_id")
    account = django_filters.ChoiceFilter(choices=PARTICIPANTS_ACCOUNTS, label="Account", empty_label="Both")


class PostingFilters(django_filters.FilterSet):
    account = django_filters.ChoiceFilter(
        "entries__account", choices=ACCOUNTS, distinct=True, label="Account", empty_label="All"
    )
    participant = django_filters.CharFilter("entries__participant_id", distinct=True, label="Participant")
    since = MarketTimeFilter("posted_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("posted_at", lookup_expr="lte", label="To")
