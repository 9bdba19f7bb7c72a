from django.apps import AppConfig


class AuctionsConfig(AppConfig):
    name = "apps.auctions"

    def ready(self) -> None:
        from apps.auctions.selectors import holdings
        from apps.settlements import residue_units

        residue_units.provide(holdings.shares_on)
