"""Primavera's money: the cost at completion, which is what was spent and what remains."""

from instances.formats.plan.fields import Fields

SPENT = ("act_reg_cost", "act_ot_cost", "act_cost")


def spent(row: Fields) -> float:
    return sum(map(row.number, SPENT))


def at_completion(row: Fields) -> float | None:
    """Of an assignment or an expense. None if the file does not say."""
    if row.text("remain_cost") or spent(row):
        return spent(row) + row.number("remain_cost")
    return row.number("target_cost") if row.text("target_cost") else None
