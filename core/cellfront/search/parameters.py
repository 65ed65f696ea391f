"""The strong preset's tuned numbers. One setting serves all cells.

The beam's weights are not here, since each run tunes its own: see `improvers/beam/weights.py`.
"""

from typing import NamedTuple


class Timetable(NamedTuple):
    """Fractions of the run. No cooling goes on past one of them."""

    races_end: tuple[float, float]
    """Beams race chains, to see who suits the cell: from the dispatch rules' schedules, and unless they lose that,
    from the best so far. Chains gain more from time than beams do, and the second race shows that."""
    main_ends: float


class Effort(NamedTuple):
    """How a run's time is shared. A lone objective is the only one that varies."""

    generation_seconds: float = 0.2
    """A generation's work on one core. Longer would make Stop slow; shorter, the threads idle."""
    tasks_of_a_full_generation: int = 290
    """Smaller cells get less."""
    tasks_of_a_longer_generation: int = 2_500
    """Larger ones get more, in proportion."""
    lone_timetable: Timetable = Timetable((0.06, 0.22), 1.0)
    timetable: Timetable = Timetable((0.08, 0.25), 0.8)
    """The extremes are mostly done in time for the trade-offs between them to profit."""
    lone_chains: int = 8
    """More is more varied, and gives each less time. This and the next three are multiples of two cores."""
    lone_chains_with_pools: int = 4
    """Their moves take longer."""
    lone_beams: int = 2
    local_searches: int = 8
    lone_local_share: float = 0.04
    """The local searches' share where they only break ties."""
    early_local_share: float = 0.25
    """While the extremes are sought."""
    late_local_share: float = 0.7
    local_share_within_limits: float = 0.5
    """Within limits it is the trade-offs that are wanted."""
    claim_of_the_limited: float = 8.0
    """Of the extreme that is limited, which opens room for them. The other claims are in `goals.py`."""


class Annealing(NamedTuple):
    """Rates are of accepted worsenings."""

    full_coolings: tuple[tuple[float, float], ...] = ((2.0, 0.1), (0.6, 0.2), (6.0, 0.06), (2.0, 0.25), (1.0, 0.03))
    """Cells differ in what suits them, so these take turns: a length in moves per cubed task, and a first rate."""
    hurried_first_rate: float = 0.2
    """A cooling that has less time starts at this rate at most: warmer explores more, but may not set again."""
    warmth_with_pools: float = 0.3
    """Scales that with people or tools, where one move shifts much of what follows it."""
    last_rate: float = 0.0003
    last_rate_for_tardiness: float = 0.005
    """Tardiness moves in large steps, so its chains freeze sooner and stop warmer. So do those with people or tools."""
    local_rates: tuple[float, float] = 0.02, 0.003
    """A local search is cool, so that it stays near its part of the front."""
    polish: float = 0.15
    """Scales the first rate of a short cooling after the main one or the beams: more would undo their work."""
    steps_share: float = 0.6
    """For this share of a full cooling, half the chains are on the order of steps alone."""


class Moves(NamedTuple):
    """The chances of an annealing move's parts. Those that end in `again` repeat, so they set a mean length."""

    with_slack: float = 0.05
    """That a task is moved although it has slack."""
    reassign: float = 0.4
    exchange: float = 0.25
    """Of reassignments: the two resources trade neighbouring tasks too."""
    reassign_only: float = 0.55
    """Of reassignments, exchanges included: the task keeps its place in the order."""
    partner_again: float = 0.5
    nudge: float = 0.1
    """Who gets room, people or tools first also depends on the order of tasks that share no resource."""
    nudge_again: float = 0.6
    jump_the_queue: float = 0.12
    """That a task which waits for people or tools goes ahead of one that may have them."""
    pass_carry_again: float = 0.45
    pass_operation_again: float = 0.25
    alone: float = 0.4
    """That the job's neighbouring tasks move no more than they must."""
    follower_again: float = 0.7
    swap: float = 0.3
    timing: float = 0.03
    """That a move changes how work waits."""
    timing_or_hold: float = 0.15
    """The same, where work may also wait for a lower price."""


class Racing(NamedTuple):
    """Beams against chains, and the tuning of priorities where beams lose."""

    racing_share: float = 0.5
    """The beams' share of a portfolio's time while they race."""
    winners_share: float = 0.9
    tied_share: float = 0.3
    near_miss: float = 0.003
    """Beams that are behind by less than this share of the cost have tied."""
    beams_end: float = 0.8
    """They stop at this share of the main cooling's time, which leaves the chains some to polish their best."""
    climbing: float = 0.95
    """A beam's climb to its widest is planned to end a little early, since one that ends late is worth nothing."""
    leaning: float = 0.1
    """A beam knows no limits. It leans towards them by this share of the penalties: more, and it loses its aim."""
    tuning_share: float = 0.12
    """Of the run."""
    tuned_chains: float = 0.75
    """The share of chains that go on from tuned priorities. The others keep the best so far, in case no rule suits."""
    first_patience: float = 0.03
    chance_of_another_patience: float = 0.2
    strides: tuple[float, ...] = 0.3, 1.0, 2.0
    """A job's priority changes by about one of these multiples of how much priorities differ."""


class Sequencing(NamedTuple):
    """Building machine sequences, and the carries for them."""

    most_rules: int = 30
    """How many weights of the dispatch rule are tried for each objective before the first generation."""
    rule_effort: int = 10_000_000
    """Fewer in a large shop: together they look at about so many queued operations."""
    rule_stride: float = 0.7
    """The logarithm of a weight changes by about so much."""
    empty_trip: float = 0.5
    """A robot puts a carry off by this share of the empty trip to it,"""
    spare_time: float = 0.3
    """and by this share of the time until the job is needed,"""
    most_trips_put_off: float = 3.0
    """but for that by no more than so many typical trips."""


class Sweeping(NamedTuple):
    """Annealing on smoothed paths. Softness is in mean operation times, and prices are logarithms, 0 being typical."""

    fewest_operations: int = 300
    """Smaller shops are left to the moves that are decoded exactly."""
    most_contested: int = 800
    """In larger ones those are too slow to be worth a trial."""
    most_lost_to_stops: float = 0.02
    """Unless more of the machines' time is lost before downtime that work cannot pause for. Sweeps do not see that."""
    near_miss: float = 0.01
    sweeps_of_a_full_cooling: int = 1_000
    """One that has time for fewer begins with that share of the heat, and less soft."""
    sweeps_along_a_direction: int = 12
    least_warmth: float = 0.04
    first_heat: float = 4.0
    """The temperature, over the usual price in the window."""
    first_heat_for_tardiness: float = 0.8
    """Every late job has a price, so there is far more to melt than the makespan's few paths."""
    first_heat_with_pools: float = 0.16
    """With people or tools a move does harm that a sweep does not see."""
    heat_falls_to: float = 0.3
    first_softness: float = 0.7
    late_softness: float = 0.2
    late_phase: float = 0.85
    last_softness: float = 0.1
    pull: float = 0.4
    """The share of the way by which a head is pulled to its decoded start."""
    head_start: float = 0.2
    """Work gets people and tools as if it could begin sooner by this share of its tail."""
    setter_price: float = 4.0
    """Of a setup's time, where setups wait for a setter for as long as they take. It grows with the root of that."""
    setter_adaptation: float = 0.3
    """The share of the way by which that price follows after a sweep."""
    places: float = 12.0
    """The window is so wide that an operation has about so many places on its machines,"""
    narrowest: float = 4.5
    """but at least so many on each."""
    strides: int = 4
    """It slides on by its width in so many steps."""
    draws: float = 4.0
    """How often a sweep draws each operation. It is moved if its price is above the usual,"""
    with_slack: float = 0.08
    """and otherwise with this chance."""
    with_next: float = 0.08
    """The chance that the next on its machine moves too,"""
    with_rival: float = 0.3
    """or another that competes with it."""
    long_wait: float = 3.0
    """In units of the softness."""
    critical: float = -2.0
    """Between two clocks, a tail is converted at the time when its price reaches this."""
    barrier: float = 2.0
    """The price of just missing a shift, and how far prices may rise within a sweep."""


class Mending(NamedTuple):
    """The descent from a replan's plain repair."""

    fewest_operations: int = 150
    first_changes: float = 0.25
    """The share of the operations that the plan which it starts from may have changed."""
    claim: float = 3.0
    """On the time. The other improvers claim 1 to 2 together."""
    late_claim: float = 0.7
    """At the last price."""
    prices: tuple[float, ...] = 0.002, 0.001, 0.0005, 0.00025, 0.0001
    """Of a change, one after the other, as a share of the tardiness plus half the makespan."""
    patience: int = 20
    """After so many rounds without a gain the next price holds."""
    moves_in_a_round: int = 48
    seconds_per_task: float = 1.1e-7
    """Of one move, on one core of a modest machine."""
    reassign: float = 0.35
    with_the_rest: float = 0.4
    log_of_delay: tuple[float, float] = -1.0, 4.0
    """The range within which a task is put off, in mean operation times."""


class Scalarising(NamedTuple):
    tie_weight: float = 0.01
    penalty: float = 5.0
    """Passing a limit costs so many times what the goal gains over the same share of its range. More would freeze."""
    makespan_per_risk: float = 0.1
    """One job at risk is as bad as this share of the makespan."""
    tardiness_per_risk: float = 0.005
    """And as this share of an operation's time in tardiness. At a fairer rate, one job ends up a little late."""


class Estimating(NamedTuple):
    robot_overhead: float = 1.25
    """Empty trips and waits make a robot's loaded time about so much longer."""
    bottleneck_power: int = 4
    """How much more a busy resource counts than one with time to spare, as a power of their loads."""
    margin_in_deviations: float = 2.0
    """How far ahead of its due date a job is safe."""


class Parameters(NamedTuple):
    """Named tuples, since kernels can read those as constants."""

    effort: Effort = Effort()
    annealing: Annealing = Annealing()
    moves: Moves = Moves()
    racing: Racing = Racing()
    sequencing: Sequencing = Sequencing()
    sweeping: Sweeping = Sweeping()
    mending: Mending = Mending()
    scalarising: Scalarising = Scalarising()
    estimating: Estimating = Estimating()


PARAMETERS = Parameters()
