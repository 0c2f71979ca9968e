"""Seeded runs of the published methods. `runs.json` is what release 0f483ed gave for them."""

from cpsolver import generate, solve

SINGLE = {"activities": 30, "tightness": 0.8, "seed": 11}
MULTI = {"activities": 24, "modes": 3, "tightness": 0.8, "seed": 12}
RUNS = {
    "ledp": (MULTI, {"method": "ledp", "schedules": 1500}),
    "ledp, one mode": (SINGLE, {"method": "ledp", "schedules": 1500}),
    "ledp with windows": (
        {**SINGLE, "activities": 60},
        {"method": "ledp", "schedules": 1500, "exact_limit": 0.05, "set": {"decomposition": "on"}},
    ),
    "hmoea": (MULTI, {"method": "hmoea", "schedules": 1000}),
    "sga": (SINGLE, {"method": "sga", "schedules": 1000, "singular": True}),
    "coa": (SINGLE, {"method": "coa", "schedules": 1000}),
}


def outcome(name, seed):
    project, keywords = RUNS[name]
    result = solve(generate(**project), workers=1, seed=seed, **keywords)
    return {
        "schedules": result.schedules,
        "modes": list(result.schedule.modes),
        "starts": list(result.schedule.starts),
        "trace": [[step.schedules, step.makespan, step.source] for step in result.trace if step.makespan],
    }
