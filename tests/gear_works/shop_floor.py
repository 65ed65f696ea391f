"""Orders come in every working day, and the floor works on whichever is due first. That leaves work partly done."""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import count

from tests.gear_works.catalogue import CENTRES, CUSTOMERS, GEARBOX_PARTS, LEAD_DAYS, ROUTES, START

OPENING = START - timedelta(weeks=9)
TICK = 10
ORDERS_A_DAY = 15
SIZES = 6


@dataclass(eq=False)
class Order:
    name: str
    part: str
    item: str
    route: tuple
    quantity: int
    customer: str
    due: datetime
    weight: int
    material: datetime | None
    after: list = field(default_factory=list)
    step: int = 0
    """How many are finished."""
    minutes_left: float = 0
    machine: str | None = None
    back_on: datetime | None = None

    @property
    def is_finished(self):
        return self.step == len(self.route)

    def pieces_done(self, step):
        if step != self.step or not self.machine:
            return self.quantity * (step < self.step)
        return max(0, int(self.quantity - self.minutes_left / self.route[step].piece_time))

    def may_go_on(self, now):
        if self.machine or self.back_on or self.is_finished:
            return False
        is_issued = self.due - now < timedelta(days=3 + 1.25 * len(self.route) + 5 * (self.customer == "Assembly"))
        return is_issued and (self.material or now) <= now and all(other.is_finished for other in self.after)


def open_orders(until, orders_a_day=ORDERS_A_DAY):
    rng, numbers = random.Random(7), count(41001)
    parts = {kind: [_part(kind, size, rng) for size in range(SIZES)] for kind in ROUTES}
    orders, now = [], OPENING
    while now < until:
        if now.weekday() < 5 and (now.hour, now.minute) == (14, 0):
            orders += _days_orders(orders_a_day, now, parts, numbers, rng)
        _work(orders, now)
        now += timedelta(minutes=TICK)
    return [order for order in orders if not order.is_finished]


def _part(kind, size, rng):
    def sized(step):
        piece_time = round(step.piece_time * (0.65 + 0.14 * size) * rng.uniform(0.85, 1.15), 1)
        return step._replace(setup=5 * round(step.setup * rng.uniform(0.8, 1.25) / 5), piece_time=piece_time)

    initials, millimetres = "".join(word[0] for word in kind.upper().split()), 40 + 20 * size
    return f"{initials}-{millimetres:03}", f"{kind} {millimetres} mm", tuple(map(sized, ROUTES[kind]))


def _working_days_on(day, days):
    weeks, weekday = divmod(day.weekday() + days, 5)
    return (day + timedelta(weeks=weeks, days=weekday - day.weekday())).replace(hour=0)


def _days_orders(how_many, now, parts, numbers, rng):
    def order(kind, quantity, customer, days, weight, material=None):
        part = rng.choices(parts[kind], (2, 4, 6, 3, 2, 1))[0]
        due = _working_days_on(now, days)
        return Order(f"WO-{next(numbers)}", *part, quantity, customer, due, weight, material)

    orders = []
    while len(orders) < how_many:
        kind, is_rush = rng.choice(list(ROUTES)), rng.random() < 0.08
        customer = rng.choice(CUSTOMERS[:-1] if is_rush else CUSTOMERS)
        days, weight = (rng.randint(7, 11), 5) if is_rush else (rng.randint(17, 29), rng.choice((1, 1, 1, 2)))
        if kind == "Gearbox":
            quantity, days = rng.choice((8, 12, 16, 24)), max(days, 17)
            own = [order(part, quantity, "Assembly", days - 3, weight) for part in GEARBOX_PARTS]
            orders += [*own, order(kind, quantity, customer, days, weight)]
            orders[-1].after = own
        else:
            quantity = rng.choice((10, 20, 30) if is_rush or kind == "Housing" else (20, 30, 40, 50, 60, 80, 100, 200))
            material = _working_days_on(now, days - rng.randint(9, 13)) if rng.random() < 0.25 and not is_rush else None
            orders.append(order(kind, quantity, customer, days, weight, material))
    return orders


def _work(orders, now):
    if now.weekday() >= 5:
        return
    is_open = {name for name, centre in CENTRES.items() if any(a <= now.time() < b for a, b in centre.hours)}
    if not is_open:
        return
    orders[:] = [order for order in orders if not order.is_finished]
    busy = {order.machine for order in orders}
    for order in sorted(orders, key=lambda order: order.due):
        step = order.route[order.step]
        if step.centre in LEAD_DAYS:
            if not order.back_on:
                order.back_on = now.replace(hour=8, minute=0) + timedelta(days=LEAD_DAYS[step.centre])
                order.back_on += timedelta(days=(order.back_on.weekday() > 4) * (7 - order.back_on.weekday()))
            elif order.back_on <= now:
                order.step, order.back_on = order.step + 1, None
        elif step.centre in is_open:
            if order.may_go_on(now) and (free := [name for name in _machines(step.centre) if name not in busy]):
                order.machine, order.minutes_left = free[0], step.setup + order.quantity * step.piece_time
                busy.add(free[0])
            if order.machine:
                order.minutes_left -= TICK
                if order.minutes_left <= 0:
                    order.step, order.machine = order.step + 1, None


def _machines(centre):
    machines = CENTRES[centre].machines
    return [f"{centre}-{number}" for number in range(1, machines + 1)] if machines > 1 else [centre]
