"""The crew with the least sum of keys, out of what the pools offer.

Sets of units that can all be put to use form a matroid, so it is enough to take each pool in order of its
key, for as many units as augmenting paths find a need for.
"""

import math

from heuristics.kernels.compiler import inline, kernel
from heuristics.kernels.staff import Staff
from heuristics.kernels.tables import Records, signed

UNMET, GIVER, BEFORE, QUEUE = range(4)
"""The rows of `Notes.links`. On a path, a member passes from the skill `BEFORE` to another as its `GIVER`."""
UNSEEN, SOURCE = -2, -1


@kernel
def match(staff: Staff, mode: int, crew: Records) -> bool:
    """Says whether all needs are met. It uses up the offers' units."""
    job, offers, links, unmet = staff.jobs[mode], staff.notes.offers, staff.notes.links, 0
    wants, able = staff.wants[job["first"] : job["end"]], staff.able[job["first_able"] : job["end_able"]]
    for want in wants:
        links[UNMET, want["skill"]], unmet, offered = want["units"], unmet + want["units"], 0
        for pool in able:
            offered += offers[pool]["units"] * staff.has[pool, want["skill"]]
        if offered < want["units"]:
            return False
    crew[0]["units"] = 0
    while unmet:
        best, least = -1, math.inf
        for pool in able:
            if offers[pool]["units"] and offers[pool]["key"] < least:
                best, least = signed(pool), offers[pool]["key"]
        if best < 0:
            return False
        moved = _augment(staff, wants, mode, best, crew)
        offers[best]["units"], unmet = (offers[best]["units"] - moved) * (moved > 0), unmet - moved
    return True


@inline
def _augment(staff: Staff, wants: Records, mode: int, pool: int, crew: Records) -> int:
    """Put some of the pool's units to use, along a shortest path, and return how many."""
    links, count = staff.notes.links, 0
    for want in wants:
        skill = want["skill"]
        links[GIVER, skill] = SOURCE if staff.has[pool, skill] else UNSEEN
        links[QUEUE, count], count = skill, count + staff.has[pool, skill]
    seen, last = 0, -1
    while last < 0 and seen < count:
        skill, seen, place = links[QUEUE, seen], seen + 1, 0
        last = skill if links[UNMET, skill] else -1
        while last < 0 and crew[place]["units"]:
            for want in wants[: len(wants) * (crew[place]["skill"] == skill)]:
                other = want["skill"]
                if links[GIVER, other] == UNSEEN and staff.has[crew[place]["pool"], other]:
                    links[GIVER, other], links[BEFORE, other] = crew[place]["pool"], skill
                    links[QUEUE, count], count = other, count + 1
            place += 1
    if last < 0:
        return 0
    moved, skill = min(staff.notes.offers[pool]["units"], links[UNMET, last]), last
    while links[GIVER, skill] != SOURCE:
        moved = min(moved, crew[_place(crew, links[GIVER, skill], links[BEFORE, skill])]["units"])
        skill = links[BEFORE, skill]
    links[UNMET, last], skill = links[UNMET, last] - moved, last
    while links[GIVER, skill] != SOURCE:
        _add(crew, mode, links[GIVER, skill], links[BEFORE, skill], -moved)
        _add(crew, mode, links[GIVER, skill], skill, moved)
        skill = links[BEFORE, skill]
    _add(crew, mode, pool, skill, moved)
    return int(moved)


@inline
def _place(crew: Records, pool: int, skill: int) -> int:
    """Of that member, or else of the crew's end."""
    place = 0
    while crew[place]["units"] and (crew[place]["pool"] != pool or crew[place]["skill"] != skill):
        place += 1
    return place


@kernel
def _add(crew: Records, mode: int, pool: int, skill: int, units: int) -> None:
    place = _place(crew, pool, skill)
    member = crew[place]
    if not member["units"]:
        member["mode"], member["pool"], member["skill"], crew[place + 1]["units"] = mode, pool, skill, 0
    member["units"] += units
    if not member["units"]:
        end = place + 1
        while crew[end]["units"]:
            end += 1
        crew[place] = crew[end - 1]
        crew[end - 1]["units"] = 0
