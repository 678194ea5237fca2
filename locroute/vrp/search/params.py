"""The tuning of the annealing."""

from dataclasses import asdict, dataclass, fields

from locroute.core.arrays import Row, new_row, record_of
from locroute.core.caching import cached_property


@dataclass(frozen=True, kw_only=True)
class SearchParams:
    """Kernels read these as they run, so other values need no new compiling.

    A `_chance` or a `_portion` lies between 0 and 1. A `_heat` is a temperature in units of the
    *spacing*, the usual distance between neighbouring customers.

    >>> SearchParams(blink_chance=2)
    Traceback (most recent call last):
    ValueError: blink_chance must be from 0 to 1, not 2.
    """

    # Ruin

    mean_removed: float = 10
    """How many stops a move takes off their trips."""
    longest_string: float = 10
    """The most stops that it takes off one trip,"""
    string_a_trip: float = 1.3
    """and the most in units of a mean trip."""
    split_string_chance: float = 0.5
    """That a run of stops inside a string is spared,"""
    longer_split_chance: float = 0.7
    """and that one stop more is."""

    # Recreate

    insertion_neighbours: int = 16
    """A stop goes back beside one of so many nearest, or beside a depot."""
    blink_chance: float = 0.01
    """That a place is overlooked, so that the same stops can go back differently."""
    random_order: int = 4
    """How often the stops go back in a random order, beside the next three."""
    largest_first: int = 4
    remotest_first: int = 2
    nearest_first: int = 1

    # Exchanges of edges

    exchange_chance: float = 0.6
    """That a move begins with 2-opt or one of its kin."""
    exchange_neighbours: int = 10
    """It joins a stop to one of so many nearest,"""
    exchange_tolerance: float = 4
    """unless that adds more than so many times the temperature."""
    reversal_chance: float = 0.2
    """With directed distances: that it may reverse a stretch,"""
    or_opt_chance: float = 0.5
    """that it otherwise moves a stretch to another trip, and not the whole rest,"""
    exchange_only_chance: float = 0.8
    """and that no ruin follows, which would mostly undo a good exchange."""

    # Moves of depots

    depot_moves_a_crowding: float = 4
    """The chance that a move shifts a depot, over the *crowding*: movable depots for each stop."""
    least_depot_move_chance: float = 0.08
    most_depot_move_chance: float = 0.5
    depot_move_work: float = 150
    """Such moves may add no more than about so many distances to the average move."""
    enough_sites_a_stop: float = 0
    """With fewer sites than these, shifting a depot seldom pays, and is tried less."""
    jump_chance: float = 0.3
    """That a depot goes anywhere, and not to a site nearby."""
    reroot_chance: float = 0.15
    """That a move also tries another depot, or another place for it, in the trips it changed."""
    trade_chance: float = 0.05
    """Where depots have capacities: that two trips trade depots."""
    refreshed_depots: float = 10
    """A move looks its seed's nearest depot up afresh with the chance of this over the depots."""

    # Moves of vehicles, on a delivery day. Each chance is for a move with no exchange of edges.

    cut_chance: float = 0.1
    """That a trip is cut in two. One stop alone would seldom pay for a new trip."""
    reassign_chance: float = 0.2
    """Where vehicles reload: that one or two trips look for a vehicle afresh."""
    retype_chance: float = 0.1
    """That a vehicle takes a random type, and unloads what that does not hold,"""
    trade_types_chance: float = 0.3
    """and that it trades with another vehicle although that type is free."""
    rebase_chance: float = 0.1
    """That a vehicle goes to another depot."""
    dissolve_chance: float = 0.2
    """Where vehicles have fixed costs or reload: that all the stops of a trip are taken off,"""
    whole_shift_chance: float = 0.5
    """and that those of its vehicle's other trips are too,"""
    longest_dissolved: int = 30
    """up to so many."""
    early_retype_chance: float = 0.5
    """That ruined trips take the cheapest type before they are filled again, and not only after."""
    first_insertion_penalty: float = 1_000
    """While a draft's loose stops are inserted, a day's weights are so many times as high."""

    # Penalties

    load_penalty: float = 3
    """The first weight of a unit of overload, in units of the cost of delivering one."""
    time_penalty: float = 2
    """The first weight of a unit of lateness, in units of what that time costs otherwise."""
    feasible_portion: float = 0.6
    """A weight adapts so that this portion of the moves keeps its constraint."""
    overfilled_portion: float = 0.3
    """A depot's own weight adapts so that it is overfilled at most this often."""
    penalty_rise: float = 1.1
    penalty_fall: float = 1.05
    least_penalty: float = 1e-2
    """In units of the first weight, as is the next."""
    most_penalty: float = 1e12
    no_route_is_late: bool = False
    """Whether a leg with no route makes its trip late. Otherwise it only costs a great deal."""

    # Temperatures

    hot_heat: float = 1.0
    """Melts the trips."""
    warm_heat: float = 0.5
    """Keeps their outline."""
    cool_heat: float = 0.1
    """Nearly all is gained above this."""
    frozen_heat: float = 0.01
    crowded_factor: float = 1.3
    """Short trips melt sooner, so temperatures scale by this over 1 + the next × the crowding."""
    crowding_effect: float = 8
    moves_to_recover: float = 100
    """A stop needs so many moves to recover from being hot. With fewer, the start is cooler,"""
    least_heat_portion: float = 0.15
    """down to this portion of the heat."""
    moves_to_boost: float = 400
    """With more moves a stop than these, routing starts hotter in proportion,"""
    most_boost: float = 2.2
    """up to so many times."""

    # The schedule

    moves_a_second: float = 600_000
    """At best. It decides only how to divide a time that is too short."""
    annealing_moves_portion: float = 1.0
    """Of the moves, from the first heat to cool. The cool-down then freezes the trips."""
    annealing_time_portion: float = 0.85
    cool_down_moves_portion: float = 1 / 6
    cool_down_time_portion: float = 1.0
    """Of the time that is then left."""
    least_batch: int = 1
    """Moves between two looks at the clock and at the penalties."""
    most_batch: int = 1_000
    nodes_a_move: float = 100
    """Copying the best solution may cost so many nodes for each move."""

    # Repair

    repair_rounds: int = 24
    """So often at most, the weights rise and the trips that break a limit are annealed."""
    repair_rise: float = 1.6
    repair_heat: float = 0.1
    headway_portion: float = 0.8
    """A round makes headway if it leaves less than this of the least penalty so far."""
    repair_stalls: int = 3
    """So many rounds with none end the repair of a day, once the time is up."""

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if name.endswith(("_chance", "_portion")) and not 0 <= value <= 1:
                raise ValueError(f"{name} must be from 0 to 1, not {value}.")
            if not value >= 0:
                raise ValueError(f"{name} must not be negative, and is {value}.")

    @cached_property
    def row(self) -> Row:
        """As kernels take it."""
        kinds = [(field.name, "f8" if field.type is float else "i8") for field in fields(self)]
        row = new_row(record_of(kinds))
        for name, value in asdict(self).items():
            row[name] = value
        return row
