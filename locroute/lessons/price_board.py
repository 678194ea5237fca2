"""Prices that a student gives the clients of a k-median, and the bound that they prove.

The dual of the k-median program charges each of k sites a *rent* μ, and takes back whatever a site
earns beyond it:

    optimum  ≥  Σ λ(u)  −  k·μ  −  Σ over all sites of  max(0, earnings(s) − μ).

The best rent is what the best site outside the top k earns. Then the last two terms are the k
largest earnings, as in `checking/bounds/median.py`, which computes the bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from locroute.checking.bounds import proved_by
from locroute.checking.bounds.median import Medians
from locroute.checking.bounds.question import Question
from locroute.core import Floats, InputError, Instance
from locroute.core.caching import cached_property
from locroute.core.run.certificates import Certificate
from locroute.lessons.widening import Rim, client_and_width, word_for

Prices = tuple[int, ...]  # One for each of the instance's clients.


@dataclass(frozen=True)
class PriceBoard:
    """Every client must have demand 1, so that its price is the radius of its disc."""

    instance: Instance
    k: int
    first_price: int
    highest_price: int

    @cached_property
    def clients(self) -> list[str]:
        return self.instance.ids_of(self.instance.clients)

    @property
    def start(self) -> Prices:
        return (self.first_price,) * len(self.clients)

    def certificate(self, prices: Prices) -> Certificate:
        return {"kind": "prices", "prices": dict(zip(self.clients, prices, strict=True))}

    def bound(self, prices: Prices) -> float:
        return proved_by(self.instance, "median-forest", {"k": self.k}, self.certificate(prices))

    def payments(self, prices: Prices) -> Floats:
        """What each client pays each site. A row for each of the instance's sites."""
        costs = self._medians.costs[np.ix_(self.instance.sites, self.instance.clients)]
        return np.maximum(0, np.array(prices) - costs)

    def earnings(self, prices: Prices) -> Floats:
        return self.payments(prices).sum(axis=1)

    def rent(self, prices: Prices) -> float:
        outside_the_top = np.sort(self.earnings(prices))[: -self.k]
        return float(outside_the_top.max(initial=0))

    def overpayments(self, prices: Prices) -> Floats:
        return np.maximum(0, self.earnings(prices) - self.rent(prices))

    def rims(self, prices: Prices) -> list[Rim]:
        return [
            Rim(client, f"Price of {client}", price, 0, self.highest_price, (client,))
            for client, price in zip(self.clients, prices, strict=True)
        ]

    def dragged(self, prices: Prices, client: str, radius: float) -> Prices:
        price = round(min(max(0, radius), self.highest_price))
        pairs = zip(self.clients, prices, strict=True)
        return tuple(price if each == client else old for each, old in pairs)

    def words(self, prices: Prices) -> list[str]:
        return [word_for(*pair) for pair in zip(self.clients, prices, strict=True)]

    def read(self, words: Sequence[str]) -> Prices:
        """A client that is not named has the price 0."""
        prices = dict.fromkeys(self.clients, 0)
        for word in words:
            client, price = client_and_width(word)
            if client not in prices or price not in range(self.highest_price + 1):
                raise InputError(
                    f"A price names a client ({', '.join(self.clients)}), a hyphen, and a whole "
                    f"number up to {self.highest_price}; {word!r} does not."
                )
            prices[client] = int(price)
        return tuple(prices.values())

    @cached_property
    def _medians(self) -> Medians:
        return Medians(Question(self.instance, {"k": self.k}))
