"""Variables in the form that CP-SAT's presolve would give them, since most calls do without it."""

from collections.abc import Mapping, Sequence

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

Amount = LinearExpr | int

UNARY_UP_TO = 8


def between(model: CpModel, least: int, most: int) -> IntVar:
    if least > most:  # CP-SAT calls an empty domain invalid rather than infeasible
        model.add_bool_or([])
    return model.new_int_var(least, max(least, most), "")


def following(model: CpModel, literals: Sequence[IntVar], amounts: Sequence[int]) -> Amount:
    """The true literal's amount: a constant, a multiple of one literal, or an encoded variable."""
    distinct = sorted(set(amounts), key=lambda amount: (amounts.count(amount), amount))
    if len(distinct) <= 1:
        return sum(distinct)
    if len(distinct) == 2 and amounts.count(distinct[0]) == 1:
        odd, usual = distinct
        return usual + (odd - usual) * literals[amounts.index(odd)]
    variable = model.new_int_var_from_domain(Domain.from_values(distinct), "")
    for literal, amount in zip(literals, amounts, strict=True):
        model.add(variable == amount).only_enforce_if(literal)
        if amounts.count(amount) == 1:
            model.add(variable != amount).only_enforce_if(~literal)
    return variable


def digits(model: CpModel, number: IntVar, most: int) -> list[tuple[int, IntVar]]:
    """Weights and literals that add up to the number, each time in just one way."""
    if most == 1:
        return [(1, number)]
    weights = [1] * most if most <= UNARY_UP_TO else [2**place for place in range(most.bit_length())]
    literals = [model.new_bool_var("") for _ in weights]
    model.add(number == LinearExpr.weighted_sum(literals, weights))
    for count, literal in enumerate(literals, 1) if most <= UNARY_UP_TO else ():
        model.add(number >= count).only_enforce_if(literal)
        model.add(number < count).only_enforce_if(~literal)
    return list(zip(weights, literals, strict=True))


def cases(model: CpModel, time: Amount, domains: Mapping[int, Domain]) -> dict[int, IntVar]:
    """For each key a literal that puts the time in its domain."""
    literals = {key: model.new_bool_var("") for key in domains}
    for key, domain in domains.items():
        model.add_linear_expression_in_domain(time, domain).only_enforce_if(literals[key])
    return literals
