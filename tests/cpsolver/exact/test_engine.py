from ortools.sat.python import cp_model

from cpsolver import Instance
from cpsolver.exact import engine
from instances.presolve.reduction import reduce
from tests import naive


def solved(constant, settings=engine.LEAN):
    model = cp_model.CpModel()
    model.minimize(3 * model.new_int_var(2, 9, "") + constant)
    return engine.call(naive.run(Instance([]), reduce(Instance([]))), model, 10, settings)


def test_the_bound_has_the_objectives_constant():
    assert [solved(constant).bound for constant in (0, 100, -7)] == [6, 106, -1]


def test_a_parameter_that_cp_sat_lacks_is_left_out():
    assert solved(0, {"no_such_parameter": True}).complete
