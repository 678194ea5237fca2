"""The bound of column generation: prices under which no trip makes a profit."""

import itertools
from functools import partial

import numpy as np

from locroute.checking.bounds.reading import Numbers
from locroute.checking.bounds.routes.model import Routes
from locroute.checking.bounds.routes.trips.prices import Prices
from locroute.core import Ints
from locroute.core.text import listed, number, plural
from locroute.draw.proofs.common import TITLE
from locroute.draw.proofs.prices import CHOSEN, PAYMENTS, PriceProof, draw_prices
from locroute.draw.proofs.routes.terms import (
    NEGLIGIBLE,
    in_words,
    opening_term,
    price_discs,
    these_sites,
)
from locroute.draw.scene.colours import INK
from locroute.draw.scene.layers import Layer
from locroute.draw.scene.panel import Entry, Line, Pseudocode
from locroute.draw.scene.scene import Scene

SHOWN_CUTS = 2  # So many capacity cuts get a frame each.

GROUP = Layer("marks", "The group", INK, 9, hollow=True, z=2, fleeting=True)
TRIPLES = Layer("lines", "Groups of three", 5, 1.3, dashed=True, opacity=0.7, fleeting=True)

_SENTENCE = "Column generation finds prices at which no trip makes a profit."


def draw_trips(scene: Scene, routes: Routes, certificate: Numbers) -> None:
    """It takes on trust that no trip is negative: trying them all is for the checker."""
    prices = Prices(routes, certificate)
    chosen = prices.best_sites()
    # Only the certificate's own value has been checked, so no more than that is shown.
    bound = min(prices.bound(), certificate.number("value"))
    margin = prices.bound() - bound
    terms = _terms(prices, chosen)
    if margin > NEGLIGIBLE * bound:
        terms.append(Entry("Margin", "not claimed", -margin))
    pays = (prices.links > 0) | routes.is_own
    radii, discs = price_discs(scene, routes, prices.customers.clip(min=0))
    pseudocode = _pseudocode(prices)
    scene.chapter(TITLE, _SENTENCE, lesson="prices")
    proof = PriceProof(
        pseudocode,
        (_price_caption(prices, discs), _earning_caption(prices), _sum_caption(prices, bound)),
        clients=routes.customers,
        prices=prices.customers,
        radii=radii,
        sites=routes.sites,
        earnings=prices.earnings,
        payers=lambda site: routes.customers[pays[routes.sites.searchsorted(site)]],
        least_with=np.array([prices.bound(row) - margin for row in range(len(routes.sites))]),
        chosen=routes.sites[chosen],
        terms=terms,
        bound=bound,
    )
    draw_prices(scene, proof, then=partial(_draw_rules, scene, prices, pseudocode))


def _terms(prices: Prices, chosen: Ints) -> list[Entry]:
    earned = float(prices.earnings[chosen].sum())
    terms = [
        Entry("Rewards", plural(len(prices.capacity_cuts.prices), "cut"), prices.of_capacity_cuts),
        Entry("Fees", plural(len(prices.subset_rows.prices), "cut"), prices.of_subset_rows),
        Entry("Rent", "of the fleet", prices.of_vehicles),
        Entry("Earnings", f"of {plural(len(chosen), 'site')}", -earned, lights=(PAYMENTS, CHOSEN)),
    ]
    return [term for term in terms if term.value] + opening_term(prices.routes, chosen, CHOSEN)


def _pseudocode(prices: Prices) -> Pseudocode:
    lines = {"price": Line("Give each customer u any price λ(u)")}
    lines["safe"] = Line("Check that no trip makes a profit, if")
    if len(prices.capacity_cuts.prices):
        lines["reward"] = Line("  it is rewarded for entering some groups")
    if len(prices.subset_rows.prices):
        lines["fee"] = Line("  it pays a fee for two stops in a group of three")
    if _has_rent(prices):
        lines["rent"] = Line("  it pays for its use of a vehicle")
    lines["earn"] = Line("  its site keeps a part of each price")
    lines["sum"] = Line("Add up, with the sites that make the sum least")
    return Pseudocode("The bound by column generation", **lines)


def _has_rent(prices: Prices) -> bool:
    """Or a fixed cost that the trips share."""
    has_fixed_cost = any(rules.number and rules.fixed_cost for rules in prices.fleet.types)
    return bool(prices.of_vehicles or (has_fixed_cost and prices.fleet.reload is not None))


def _draw_rules(scene: Scene, prices: Prices, pseudocode: Pseudocode) -> None:
    notes = scene.frames[-1].notes

    def frame(caption: str, line: str, values: str = "") -> None:
        scene.frame(caption)
        scene.light(pseudocode, line, values)
        scene.note_points(*notes)

    limits = "every limit on a single trip" if prices.routes.day else "the limits"
    frame(
        "A trip collects the prices of its stops, adjusted as the next steps show. No trip that "
        f"keeps {limits} then collects more than it costs. The check tries them all.",
        "safe",
    )
    customers = prices.routes.customers
    cuts = prices.capacity_cuts
    dearest_first = np.argsort(-cuts.prices, kind="stable")[:SHOWN_CUTS]
    for rank, cut in enumerate(dearest_first.tolist()):
        frame(_reward_caption(prices, cut, rank), "reward", f"{rank + 1} of {len(cuts.prices):,}")
        scene.marks(GROUP, customers[cuts.members[cut]])
    rows = prices.subset_rows
    if len(rows.prices):
        frame(_fee_caption(prices), "fee", plural(len(rows.prices), "group"))
        scene.marks(GROUP, customers[rows.members[rows.prices.argmax()]])
        triples = customers[np.nonzero(rows.members[rows.members.sum(axis=1) == 3])[1]]
        sides = (itertools.combinations(each, 2) for each in triples.reshape(-1, 3).tolist())
        scene.lines(TRIPLES, sorted(set(itertools.chain.from_iterable(sides))))
    if _has_rent(prices):
        frame(_rent_caption(prices), "rent")


def _price_caption(prices: Prices, discs: str) -> str:
    negative = " A price below 0 is not drawn." if (prices.customers < 0).any() else ""
    return f"Suppose that each customer pays a price to be served. {discs}{negative}"


def _reward_caption(prices: Prices, cut: int, rank: int) -> str:
    routes = prices.routes
    members = prices.capacity_cuts.members[cut]
    vehicles = int(prices.capacity_cuts.vehicles[cut])
    price = prices.capacity_cuts.prices[cut]
    unless = ", unless a depot opens in it" if routes.is_own[:, members].any() else ""
    times = "once" if vehicles == 1 else f"{vehicles:,} times"
    return (
        f"{'Another' if rank else 'A'} capacity cut: the ringed group has a demand of "
        f"{number(routes.demand[members].sum())}, which takes {plural(vehicles, 'vehicle load')}. "
        f"So trips enter it at least {times}{unless}. Each entry gets a reward of "
        f"{number(price)}, which adds {number(vehicles * price)} to the bound."
    )


def _fee_caption(prices: Prices) -> str:
    return (
        "A subset-row cut: only one trip can visit two of the three ringed customers. So a fee of "
        f"{number(prices.subset_rows.prices.max())} for doing that is paid at most once, and comes "
        "off the bound once. It lets the prices rise for all trips that might pay it."
    )


def _rent_caption(prices: Prices) -> str:
    fleet = prices.fleet
    rents = [
        f"{number(rent)} for {rules.name!r}"
        for rules, rent in zip(fleet.types, prices.vehicles.tolist(), strict=True)
        if rules.number and rent
    ]
    costs = "fixed cost and rent" if rents else "fixed cost"
    sentences = []
    if rents:
        sentences.append(
            f"A scarce vehicle has a rent: {listed(rents)}. The whole fleet's rent comes off the "
            "bound."
        )
    if fleet.reload is not None:
        sentences.append(
            f"Vehicles reload, so a trip bears only the part of the {costs} that it takes of a "
            "working day, whether or not the trips fit together."
        )
    return " ".join(sentences)


def _earning_caption(prices: Prices) -> str:
    if not prices.earnings.any():
        return "A site could keep a part of each price, as its earnings. Here none needs to."
    own = ", and its own in full" if prices.routes.is_own.any() else ""
    room = " It also charges for its room." if prices.room.any() else ""
    keeps = f"A site keeps a part of the prices on which its trips would make a profit{own}."
    if not prices.links.any():
        keeps = "A site keeps its own price, as it serves itself." if own else ""
        room = room if keeps else "A site whose room is short charges for each unit of load."
    return (
        f"{keeps}{room} Those are its earnings. Select a site to see them, and the least that any "
        "answer with it must cost."
    )


def _sum_caption(prices: Prices, bound: float) -> str:
    routes = prices.routes
    opening = ", and its depots cost their opening" if routes.opening.any() else ""
    count = len(prices.best_sites())
    ending = f"That makes {in_words(bound)}."
    if not routes.is_pinned.all():
        ending = (
            f"That makes {in_words(bound)} with {these_sites(count)} as "
            f"{'the depot' if count == 1 else 'depots'}, and no less with any other choice."
        )
    return (
        f"No trip makes a profit, so an answer's trips cost at least what they collect{opening}. "
        f"{ending}"
    )
