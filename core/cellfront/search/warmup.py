"""Getting the kernels compiled before the clock starts."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

import numpy as np
from filelock import FileLock
from numba.core import event

from cellfront.collector import without_collections
from cellfront.kernel_cache import compile_lock_path, has_listed_kernels, list_kernels_in_use
from cellfront.model import slippage  # noqa: F401  Its kernel is on the list.
from cellfront.model.generator import generate
from cellfront.model.instance import Instance
from cellfront.model.settings import Preset, Settings
from cellfront.model.stress import late_jobs
from cellfront.search.budget import Budget
from cellfront.search.compiled import SOURCE_STAMP
from cellfront.search.improvers.annealing.chain import AnnealingChain
from cellfront.search.improvers.estimates import estimate_remaining_work
from cellfront.search.improvers.goals import Extreme, Scalariser
from cellfront.search.improvers.sequencing.construction import FOR_MAKESPAN, Constructor
from cellfront.search.improvers.sequencing.graph import build_graph
from cellfront.search.improvers.sequencing.sequencer import Sequencer
from cellfront.search.improvers.sequencing.sequences import line_up, new_sequences
from cellfront.search.improvers.sequencing.staffed_order import staffed_order
from cellfront.search.plain import PlainSearch
from cellfront.search.strong import StrongSearch
from cellfront.search.timing.genome import blank_genomes
from cellfront.search.timing.plan import new_plan
from cellfront.search.timing.rows import decode
from cellfront.search.timing.shop import Shop, build_shop
from cellfront.search.timing.values import ENERGY, MAKESPAN

_warm: set[Preset] = set()


class _CompileListener(event.Listener):
    """Numba tells it of every compilation, and of no load from the cache."""

    def __init__(self, on_compile: Callable[[], None] | None) -> None:
        self.on_compile, self.compiled = on_compile, False

    def announce(self) -> None:
        if not self.compiled and self.on_compile:
            self.on_compile()
        self.compiled = True

    def on_start(self, _: event.Event) -> None:
        self.announce()

    def on_end(self, _: event.Event) -> None:
        pass


def warm_up(preset: Preset = "strong", on_compile: Callable[[], None] | None = None) -> float:
    """Compile the preset's kernels on a tiny cell, unless they are cached. Returns the seconds spent compiling."""
    if preset in _warm:
        return 0.0
    began, listener = time.monotonic(), _CompileListener(on_compile)
    with ExitStack() as stack:
        # Processes that start together wait for one of them to fill the cache. Without a lock each compiles.
        with suppress(OSError):
            if path := compile_lock_path():
                lock = FileLock(path)
                with suppress(TimeoutError):
                    stack.enter_context(lock.acquire(timeout=2))
                if not lock.is_locked:
                    listener.announce()
                    stack.enter_context(lock.acquire(timeout=180))
        stack.enter_context(without_collections())
        stack.enter_context(event.install_listener("numba:compile", listener))
        title = f"{preset}.{SOURCE_STAMP:08x}"
        if not has_listed_kernels(title):
            _search_a_tiny_cell(preset)
            list_kernels_in_use(title)
    _warm.add(preset)
    return time.monotonic() - began if listener.compiled else 0.0


def _search_a_tiny_cell(preset: Preset) -> None:
    shop, settings = _tiny_shop(), Settings(preset=preset, population=5)
    late_jobs(_tiny_cell(), [decode(_tiny_cell(), shop, blank_genomes(shop, 1)[0])], runs=1)
    plain = PlainSearch(shop, settings, [])
    search = plain if preset == "paper" else StrongSearch(shop, settings, [], Budget(100, None, time.monotonic()), 1)
    # The second generation breeds, builds and anneals in every way, since so small a cell gets full coolings.
    for _ in range(3):
        search.step()
    search.close()
    if preset != "paper":
        compile_sweeps()


def compile_annealers() -> None:
    """For a second core. `warm_up` comes to them last, and then finds them in the cache."""
    shop = _tiny_shop()
    scalariser = Scalariser(shop, [MAKESPAN, ENERGY], may_wait=True)
    with without_collections():
        for objective, by_steps in ((ENERGY, False), (MAKESPAN, False), (MAKESPAN, True)):
            chain = AnnealingChain(shop, scalariser.towards_extreme(Extreme((objective,), 1.0)))
            chain.take_up(chain.genome)
            chain.warm(0.0, np.random.default_rng(1))
            chain.anneal(0.0, 0.1, 0.1, by_steps)
        compile_sweeps()


def compile_sweeps() -> None:
    """A tiny cell's search does not come to them."""
    shop = _tiny_shop()
    goal = Scalariser(shop, [MAKESPAN], may_wait=True).towards_extreme(Extreme((MAKESPAN,), 1.0))
    sequencer = Sequencer(build_graph(shop), goal)
    sequencer.begin(goal, sequencer.best, 0.0, np.random.default_rng(1))
    sequencer.work(0.0, 1.0)
    graph = build_graph(build_shop(_tiny_cell().with_robot_count(0)))
    sequences = new_sequences(graph)
    line_up(graph, sequences, *Constructor(graph, estimate_remaining_work(graph.shop), False).build(FOR_MAKESPAN))
    staffed_order(graph, sequences, new_plan(graph.shop), np.zeros(graph.size))


def _tiny_cell() -> Instance:
    return generate(2, 2, 4, robots=2)


def _tiny_shop() -> Shop:
    return build_shop(_tiny_cell())
