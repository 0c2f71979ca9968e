"""`level`, against `solve` on the project with its limits lifted by hand, and against trying every start."""

import json
from dataclasses import replace
from itertools import product
from random import Random

import pytest

from cpsolver import Activity, InputError, Instance, Link, Mode, Resource, check, level, read, restore, solve
from cpsolver.cli.level import text
from cpsolver.report import timeline
from cpsolver.report.moves import Moves
from cpsolver.report.sections import Sections
from cpsolver.studies.level.shaving import Shaver
from instances.analysis.concessions import concede
from instances.analysis.layout import Layout
from instances.model.levelling import with_more
from instances.problem.calendar import NEVER
from instances.verify import violations
from tests import naive_crews, naive_general
from tests.instances.formats.plans import made

EXACT = {"method": "cpsat", "workers": 1, "time_limit": 60}


def starts(result):
    return {row["id"]: row["start"] for row in result.rows()}


def without_dates(project):
    activities = [
        a if a.status else replace(a, deadline=None, start=None, release=max(a.release or 0, a.start or 0))
        for a in project.activities
    ]
    return replace(project, activities=activities)


def with_needs(seed):
    project = naive_crews.random_project(seed)
    activities = [replace(a, soft_start=None, soft_deadline=None) for a in project.activities]
    resources = [
        replace(r, soft_capacity=None, total=None if r.skills else r.total) for r in project.resources
    ]
    return replace(project, activities=activities, resources=resources, objective="makespan")


def crowded(seed):
    rng = Random(seed)
    activities = [
        Activity(
            n,
            rng.randint(1, 3),
            {key: rng.choice([0, 1, 2, 3]) for key in "rs"},
            predecessors=[before for before in range(n) if rng.random() < 0.25],
        )
        for n in range(4)
    ]
    return Instance(activities, [Resource(key, capacity=rng.randint(1, 3)) for key in "rs"])


def planned(*parts):
    return made.read(made.project(made.resource(1, "Ann"), *parts))


def task(uid, day, *links, days=1, **fields):
    return made.task(uid, 8 * days, *links, Start=made.at(day), Finish=made.at(day + days - 1, 17), **fields)


@pytest.mark.parametrize("keep_finish", [False, True])
@pytest.mark.parametrize("seed", [*range(30), *range(10_000, 10_010), 10_027, *range(-10, 0), -101])
def test_whatever_has_links_that_can_be_met_is_levelled_and_told(seed, keep_finish):
    project = naive_general.random_project(seed) if seed >= 0 else with_needs(-seed)
    result = level(project, keep_finish=keep_finish, **EXACT)
    if result.schedule is None:
        # Only a maximal lag can tie work together that a resource keeps apart.
        tied = any(link.max_lag is not None or link.lag for a in project.activities for link in a.links)
        assert tied or solve(without_dates(project), unlimited=True, **EXACT).status == "infeasible"
        return
    stored = json.loads(json.dumps(result.to_dict()))
    assert check(project, stored) == []
    assert bool(check(project, stored["schedule"])) >= any(c["kind"] == "late" for c in result.concessions)
    # A date that is passed only by time off is not missed.
    assert result.concessions or project.calendars or check(project, stored["schedule"]) == []
    assert text(restore(project, stored), False) == text(replace(result, seconds=stored["seconds"]), False)
    assert len(timeline.data(result).rows) == len(project.activities)


@pytest.mark.parametrize("seed", range(8))
def test_the_finish_is_the_best_within_the_raised_limits_and_each_flag_keeps_its_word(seed):
    project = crowded(seed)
    largest = {
        r.id: max(a.modes[0].demands.get(r.id, 0) for a in project.activities) for r in project.resources
    }
    raised = {r.id: largest[r.id] for r in project.resources if largest[r.id] > r.capacity}
    result = level(project, **EXACT)
    assert {each["resource"]: each["to"] for each in result.concessions} == raised
    assert result.makespan == solve(project, capacity=raised, **EXACT).makespan
    flags = {}
    for each in result.details["delays"]:
        flags[each["resource"]] = each["capacity"]
        assert level(project, capacity=flags, **EXACT).makespan <= each["makespan"] <= result.makespan


@pytest.mark.parametrize("seed", range(8))
def test_keeping_the_finish_leaves_the_least_overload(seed):
    project = crowded(seed)
    finish, modes = solve(project, unlimited=True, **EXACT).makespan, [a.modes[0] for a in project.activities]

    def overload(times):
        total = 0
        for r in project.resources:
            uses = [
                (s, s + mode.duration, mode.demands.get(r.id, 0))
                for s, mode in zip(times, modes, strict=True)
            ]
            peak = max(sum(units for start, end, units in uses if start <= t < end) for t in range(finish))
            total += max(peak - max(r.capacity, *(units for *_, units in uses)), 0)
        return total

    def in_order(times):
        links = ((int(link.id), n) for n, a in enumerate(project.activities) for link in a.links)
        return all(times[before] + modes[before].duration <= times[after] for before, after in links)

    least = min(map(overload, filter(in_order, product(*(range(finish - m.duration + 1) for m in modes)))))
    result = level(project, keep_finish=True, **EXACT)
    assert (result.makespan, overload(result.schedule.starts)) == (finish, least)


@pytest.mark.parametrize("seed", range(30))
def test_shaving_keeps_every_rule_and_a_failure_changes_nothing(seed):
    project = naive_general.random_project(seed + 10_000 * (seed % 2), size=6)
    result = level(project, keep_finish=True, **EXACT)
    if result.schedule is None:
        return
    layout = Layout(result.instance, result.schedule)
    limits = {each.id: with_more(each, 2) for each in result.instance.resources if each.capacity is not None}
    problem, present = layout.limited(limits.values()), replace(result.schedule, modes=layout.modes)
    shaver = Shaver(problem, present, [(NEVER, NEVER)] * problem.size)
    for key in problem.capacity_ids * 3:
        before = shaver.schedule
        if min(n for _, n in limits[key].steps) and shaver.lower(problem.capacity_ids.index(key), 1, bool):
            limits[key] = with_more(replace(limits[key], soft_capacity=None), -1)
        else:
            assert shaver.schedule == before
        lowered = replace(result.instance, resources=[limits.get(r.id, r) for r in result.instance.resources])
        assert violations(lowered, replace(result.schedule, starts=shaver.schedule.starts)) == []


@pytest.mark.parametrize("keywords", [EXACT, {"schedules": 1, "workers": 1}, {"keep_finish": True, **EXACT}])
def test_a_plan_without_overloads_that_cannot_be_shorter_stays_as_it_is(keywords):
    plan = planned(task(1, 2, days=5), task(2, 5), task(3, 3), made.assign(2, 1), made.assign(3, 1))
    result = level(plan, **keywords)
    assert made.dates(result) == {k: [t.isoformat() for t in pair] for k, pair in plan.origin.dates.items()}
    assert (result.concessions, Moves(result).by) == ((), {})
    assert "as before.\nThere was no overload.\n\nNothing moved." in text(result, True)


@pytest.mark.parametrize(("priorities", "first"), [((400, 600), "2"), ((600, 400), "1"), ((999, 1000), "2")])
def test_the_higher_priority_stays(priorities, first):
    tasks = [task(uid, 2, Priority=priority) for uid, priority in enumerate(priorities, 1)]
    found = starts(level(planned(*tasks, made.assign(1, 1), made.assign(2, 1)), **EXACT))
    assert min(found, key=found.get) == first


def test_as_late_as_possible_work_waits_for_its_successor_but_not_into_an_overload():
    parts = [task(1, 2, days=3), task(2, 5, made.link(1)), task(3, 2, ConstraintType=1), made.assign(3, 1)]
    parts.append(task(4, 6, made.link(2), made.link(3)))
    assert made.dates(level(planned(*parts), **EXACT))["3"][0] == made.at(5)
    assert made.dates(level(planned(*parts, made.assign(2, 1)), **EXACT))["3"][0] == made.at(4)


def test_dates_give_way_as_little_as_possible_even_if_the_project_gets_longer():
    activities = [
        Activity("urgent", 3, {"r": 1}, deadline=2),
        Activity("opener", 1, {"r": 1}),
        Activity("long", 9, predecessors=["opener"]),
    ]
    result = level(Instance(activities, [Resource("r", capacity=1)]), **EXACT)
    assert (result.makespan, result.concessions) == (13, ({"kind": "late", "activity": "urgent", "by": 1},))
    [row] = Sections(Moves(result)).missed.rows
    assert (row["Id"], row["Date"], row["Late by"], row["Late before"]) == ("urgent", "finish by 2", "1", "1")


def test_only_and_except_choose_the_resources():
    activities = [
        Activity(f"{key}{n}", length, {key: 1}) for key, length in {"r": 5, "s": 3}.items() for n in "12"
    ]
    project = Instance(activities, [Resource(key, capacity=1) for key in "rs"])
    flags = [{}, {"only": "s"}, {"except_": ["r"]}, {"except_": "*"}]
    assert [level(project, **each, **EXACT).makespan for each in flags] == [10, 6, 6, 5]
    said = text(level(project, only="s", **EXACT), False)
    assert "1 resolved by moving work, 1 on resources that were not levelled" in said
    assert "Not levelled: 'r'." in said
    with pytest.raises(InputError, match="--only: the project has no resource 't'"):
        level(project, only="t")


def test_a_limit_that_was_given_never_rises_and_links_never_give_way():
    project = Instance([Activity("a", 1, {"r": 3})], [Resource("r", capacity=1)])
    assert level(project, capacity={"r": 2}, **EXACT).status == "infeasible"
    tight = [Activity("a", 2), Activity("b", 1, predecessors=["a", Link("a", "SS", 0, 1)])]
    assert level(Instance(tight), **EXACT).status == "infeasible"


def test_availability_is_extended_only_for_work_that_does_not_fit():
    def conceded(count):
        hired = Resource("r", capacity=0, periods=[(0, 4, 1)])
        return level(Instance([Activity(n, 2, {"r": 1}) for n in range(count)], [hired]), **EXACT).concessions

    assert conceded(2) == ()
    assert [(each["to"], each["after"]) for each in conceded(3)] == [(1, 4)]


def test_totals_rise_if_they_do_not_suffice_together():
    modes = [Mode(1, {"steel": 2}), Mode(1, {"wood": 3})]
    totals = [Resource("steel", total=1), Resource("wood", total=1)]
    [found] = level(Instance([Activity("a", modes=modes)], totals), **EXACT).concessions
    assert found == {"kind": "capacity", "resource": "steel", "from": 1, "to": 2, "activity": "a"}


def test_the_largest_pool_grows_for_a_need_that_all_together_cannot_meet():
    people = [Resource("Ann", capacity=1, skills=["weld"]), Resource("pool", capacity=2, skills=["weld"])]
    project = Instance([Activity("a", 1, needs={"weld": 5})], people)
    assert concede(project).limits == {"pool": 4}
    assert concede(project, fixed=["pool"]).limits == {"Ann": 3}
    assert concede(project, except_=["Ann"]).limits == {}


def test_a_limit_that_nobody_set_is_the_first_thing_said():
    tasks = [part for uid in range(1, 7) for part in (task(uid, 2), made.assign(uid, 1))]
    result = level(planned(*tasks), **EXACT)
    assert " ".join(text(result, True).partition("\n\n")[0].split()) == (
        "Finish 2026-03-09 17:00, 5 working days later than before (2026-03-02 17:00). "
        "1 overload on 1 resource, resolved by moving work. "
        "Warning: A limit that may never have been set adds 5 working days. The file gives Ann a limit of 1, "
        "but the plan uses up to 6. Check the limits before you rely on these dates."
    )
    assert "Warning" not in text(level(planned(*tasks), capacity={"Ann": 1}, **EXACT), True)


def test_each_moved_task_names_what_ends_just_as_it_starts():
    result = level(read("sample:clinic"), **EXACT)
    moves, activities = Moves(result), result.instance.activities
    assert len(moves.by) > 10
    for position in moves.by:
        cause, activity = moves.waits_for(position), activities[position]
        [other] = (n for n, each in enumerate(activities) if cause.endswith(f" {each.id} {each.name}"))
        if cause.startswith("its link"):
            assert activities[other].id in [link.id for link in activity.links]
        else:
            resource = cause.partition(",")[0]
            assert resource in activity.modes[0].demands.keys() & activities[other].modes[0].demands.keys()
            assert not moves.lengths.between(moves.placed[other].finish, moves.placed[position].start)
