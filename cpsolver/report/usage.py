"""Each resource over time: its use against its capacity, what is spent of its total, and who does what."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cpsolver.report import style
from cpsolver.report.axis import TimeAxis
from cpsolver.report.moves import Moves
from cpsolver.report.style import Spec, shown
from cpsolver.results import wording
from instances.analysis.usage import held_by, loads
from instances.model import Activity, Resource
from instances.model.levelling import with_more
from instances.model.load import Use
from instances.verify import Hold, Placed, Verifier

HEIGHT, LANE_HEIGHT = 48, 18
MOST_LANES = 12
"""A resource that does more at once is a pool, and is drawn by its use."""
MOST_TOOLTIPS = 400
"""A chart with more steps than this has about one to a pixel."""

Users = Sequence[tuple[Activity, Hold]]


class Strip(NamedTuple):
    words: str
    chart: Spec


class Panel(NamedTuple):
    name: str
    strips: list[Strip]
    is_resource: bool = True


def panels(moves: Moves, axis: TimeAxis) -> list[Panel]:
    """The capacities with the bottlenecks first, and then the totals. The cost leads if it is minimised."""
    before, after = held_by(_working(moves.before.values())), held_by(_working(moves.placed))
    resources = moves.instance.resources
    waits = Counter(step["resource"] for step in moves.result.critical_chain or ())
    costly = {each.resource: rank for rank, each in enumerate(moves.delays)}
    held = [resource for resource in resources if resource.capacity is not None and after[resource.id]]
    over = moves.result.changes.levelling.overloads if moves.result.changes.levelling else {}
    held.sort(
        key=lambda r: (costly.get(r.id, len(costly)), -over.get(r.id, 0), -waits[r.id], -_excess(moves, r.id))
    )
    found = [Panel(r.id, list(_capacity(moves, axis, r, before[r.id], after[r.id]))) for r in held]
    found += (panel for r in resources if r.total is not None and (panel := _total(moves, axis, r)))
    cost = list(_cost(moves, axis))
    return cost + found if "cost" in moves.instance.terms else found + cost


def spending(amounts: Iterable[tuple[int, int, float]], first: int, last: int) -> list[tuple[int, float]]:
    """The corners of the line of what is spent, if each amount goes evenly from its start to its finish."""
    rates: defaultdict[int, float] = defaultdict(float)
    at_once: defaultdict[int, float] = defaultdict(float)
    for start, finish, amount in amounts:
        if start == finish:
            at_once[start] += amount
        else:
            rates[start] += amount / (finish - start)
            rates[finish] -= amount / (finish - start)
    corners, spent, rate = [], 0.0, 0.0
    for before, time in pairwise([first, *sorted({first, last, *rates, *at_once})]):
        spent += rate * (time - before)
        corners.append((time, spent))
        if at_once[time]:
            corners.append((time, spent := spent + at_once[time]))
        rate += rates[time]
    return corners


def _working(placed: Iterable[Placed]) -> Iterator[Placed]:
    return (row for row in placed if row.mode.duration)


def _excess(moves: Moves, key: str) -> float:
    """How many times its limit the plan used before, if it was overloaded."""
    return moves.overloads[key] and moves.peaks[0][key] / (moves.limits[key].capacity or 1)


def _capacity(
    moves: Moves, axis: TimeAxis, resource: Resource, before: Users, after: Users
) -> Iterator[Strip]:
    changes, stated = moves.result.changes, moves.limits[resource.id]
    lifted = changes.levelling is not None and resource.id in changes.levelling.lifted
    if lifted:
        resource = stated
    elif resource.soft_capacity is not None:
        resource = with_more(resource, resource.soft_capacity - (resource.capacity or 0))
    old, new = (_steps(moves, axis, *each) for each in ((stated, before), (resource, after)))
    top = max(max(row["use"], row.get("limit", 0)) for row in (*old, *new))
    compared = bool(moves.overloads[resource.id])
    if compared:
        words = f"before, {_words(old)}; {wording.counted(moves.overloads[resource.id], 'overload')}"
        yield Strip(words, _area(axis, resource, old, top, style.PEWTER))
    words = "after, " * compared + _words(new) + "; not levelled" * lifted
    lanes = _lanes(moves, axis, resource, after) if resource.skills and moves.instance.has_needs else None
    yield Strip(words, lanes or _area(axis, resource, new, top, style.SKY))


def _steps(moves: Moves, axis: TimeAxis, resource: Resource, users: Users) -> list[Spec]:
    uses: list[Use] = [hold for _, hold in users]
    return [
        {"time": axis.at(time), "use": round(resource.units(load), 6)}
        | ({} if moves.result.changes.unlimited else {"limit": round(resource.units(limit), 6)})
        for time, load, limit in loads(resource, uses, axis.first, axis.last)
    ]


def _words(rows: list[Spec]) -> str:
    words = f"at most {wording.number(max(row['use'] for row in rows), 2)} in use"
    if limits := [row["limit"] for row in rows if "limit" in row]:
        ends = sorted({min(limits), max(limits)})
        words += ", of a capacity of " + " to ".join(wording.number(end, 2) for end in ends)
    return words


def _total(moves: Moves, axis: TimeAxis, resource: Resource) -> Panel | None:
    users = [row for row in moves.placed if resource.id in row.mode.demands]
    amounts = [(row.start, row.finish, row.mode.spends(resource) / resource.scale) for row in users]
    words = f"{wording.number(resource.units(sum(row.mode.spends(resource) for row in users)))} spent"
    levelling, limit = moves.result.changes.levelling, None
    if not (moves.result.changes.unlimited or (levelling and resource.id in levelling.lifted)):
        limit = resource.units(resource.total or 0)
        words += f", of a total of {wording.number(limit)}"
    return Panel(resource.id, [Strip(words, _spent(axis, amounts, limit))]) if users else None


def _cost(moves: Moves, axis: TimeAxis) -> Iterator[Panel]:
    instance, makespan = moves.instance, moves.result.makespan or 0
    priced = {resource.id: resource for resource in instance.resources if resource.cost}

    def cost(row: Placed) -> float:
        used = (priced[key] for key in row.mode.demands if key in priced)
        parts = (r.cost * row.consumed(r.id, per_period=r.capacity is not None) / r.scale for r in used)
        return float(row.mode.cost + sum(parts))

    amounts = [(row.start, row.finish, amount) for row in moves.placed if (amount := cost(row))]
    if instance.cost_per_period:
        amounts.append(
            (axis.first, makespan, float(instance.cost_per_period * Verifier(instance).worked(makespan)))
        )
    if total := sum(amount for *_, amount in amounts):
        strip = Strip(f"{wording.number(total, 2)} in all", _spent(axis, amounts, None))
        yield Panel("Cost", [strip], is_resource=False)


def _spent(axis: TimeAxis, amounts: list[tuple[int, int, float]], limit: float | None) -> Spec:
    corners = spending(amounts, axis.first, axis.last)
    rows = [
        {"time": axis.at(t), "use": round(n, 6)} | ({} if limit is None else {"limit": limit})
        for t, n in corners
    ]
    return _area(axis, None, rows, max(rows[-1]["use"], limit or 0), style.GREEN)


def _area(axis: TimeAxis, held: Resource | None, rows: list[Spec], top: float, colour: str) -> Spec:
    """In steps for a resource that is `held`, and otherwise a line. What lies above the limit is red."""
    top = round(top, 2) or top or 1
    ticks = {"values": [0, top], "format": ",.5~r" if top < 1e5 else ".3~s", "grid": False}

    def part(field: str, **mark: object) -> Spec:
        y = style.number(field, scale={"domain": [0, top * 1.04], "nice": False}, axis=ticks, stack=None)
        drawn = {
            "interpolate": "step-after" if held else "linear",
            **style.DECORATION,
            "order": False,
            **mark,
        }
        return {"mark": drawn, "encoding": {"x": axis.x("time"), "y": y}}

    parts = [part("use", type="area", color=colour, opacity=0.8)]
    if any(row["use"] > row.get("limit", top) for row in rows):
        parts.append(over := part("use", type="area", color=style.RED))
        over["transform"] = [{"calculate": "min(datum.use, datum.limit)", "as": "within"}]
        over["encoding"]["y2"] = {"field": "within"}
    if "limit" in rows[0]:
        parts.append(part("limit", type="line", color=style.INK, strokeWidth=1.2, strokeDash=[5, 3]))
    if held and len(rows) <= MOST_TOOLTIPS:
        times = f"'From': {axis.spelt('datum.time')}, 'To': {axis.spelt('datum.end')}"
        tip = f"{{'In use': format(datum.use, ',.6~r'), {times}}}"
        rows = [row | {"end": after["time"]} for row, after in pairwise([*rows, rows[-1]])]
        hidden = {"type": "rect", "opacity": 0, "tooltip": {"expr": tip}, **style.DECORATION}
        parts.append({"mark": hidden, "encoding": {"x": axis.x("time"), "x2": {"field": "end"}}})
    time_off = axis.time_off(held.calendar, held.breaks) if held else axis.time_off()
    return {
        "layer": [time_off, {"data": {"values": rows}, "layer": parts}],
        "width": style.WIDTH,
        "height": HEIGHT,
    }


def _lanes(moves: Moves, axis: TimeAxis, resource: Resource, users: Users) -> Spec | None:
    """Its activities by name, each in the first lane that is free."""
    instance, crews = moves.instance, moves.result.schedule.crews if moves.result.schedule else ()
    rows, ends = [], list[int]()
    for activity, (start, end, units) in sorted(users, key=lambda user: user[1]):
        lane = next((lane for lane, free_from in enumerate(ends) if free_from <= start), len(ends))
        if lane == MOST_LANES:
            return None
        ends[lane : lane + 1] = [end]
        crew = crews[instance.position[activity.id]] if crews else ()
        name, skills = activity.name or activity.id, [skill for who, skill, _ in crew if who == resource.id]
        facts = {"title": name, "Skill": ", ".join(skills), "Units": wording.number(resource.units(units), 2)}
        facts |= {"From": instance.when(start), "To": instance.when(end)}
        tip = {key: shown(text) for key, text in facts.items() if text}
        rows.append(
            {"time": axis.at(start), "end": axis.at(end), "lane": lane, "name": shown(name), "tip": tip}
        )

    def y(offset: float) -> Spec:
        return {"value": {"expr": f"(datum.lane + {offset}) * {LANE_HEIGHT}"}}

    room = "((datum.end - datum.time) * width / (span[1] - span[0]) - 6)"
    box = {"type": "rect", "color": style.SKY, "stroke": "white", "cornerRadius": 2, **style.DECORATION}
    label = {"type": "text", "align": "left", "dx": 3, "limit": {"expr": room}, **style.DECORATION}
    x = {"x": axis.x("time")}
    parts = [
        {"mark": box | style.TOOLTIP, "encoding": x | {"x2": {"field": "end"}, "y": y(0), "y2": y(1)}},
        {
            "transform": [{"filter": f"{room} > {LANE_HEIGHT}"}],
            "mark": label | style.TOOLTIP,
            "encoding": x | {"y": y(0.5), "text": {"field": "name"}},
        },
    ]
    layers = [axis.time_off(resource.calendar, resource.breaks), {"data": {"values": rows}, "layer": parts}]
    return {"layer": layers, "width": style.WIDTH, "height": LANE_HEIGHT * len(ends)}
