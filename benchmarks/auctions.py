"""Times the clearing of a large residue auction: `python -m benchmarks.auctions`."""

import random
from decimal import Decimal
from time import process_time

from apps.auctions.rules.clearing import clear
from apps.auctions.rules.orders import Bid, Offer

PRODUCTS, BIDS, OFFERS = 72, 5000, 500


def main() -> None:
    draw, codes = random.Random(1), [f"P{number}" for number in range(PRODUCTS)]

    def price(products: int = 1) -> Decimal:
        return Decimal(draw.randint(0, products * 2_000_000)) / 100

    links = [tuple(draw.sample(codes, draw.choice([1, 1, 2, 4]))) for _ in range(BIDS)]
    bids = [Bid(link, draw.randint(1, 20), price(len(link))) for link in links]
    offers = [Offer(code, 100, Decimal(0)) for code in codes]
    offers += [Offer(draw.choice(codes), draw.randint(1, 10), price()) for _ in range(OFFERS)]
    started = process_time()
    cleared = clear(bids, offers)
    seconds = process_time() - started
    willing = sum(offer.units for offer in offers if offer.price < cleared.prices[offer.product])
    print(f"{BIDS:,} bids on {PRODUCTS} products: {seconds:.2f} s of processor time")
    print(f"{sum(cleared.sold):,} units sold; {willing:,} were offered below the clearing prices")


if __name__ == "__main__":
    main()
