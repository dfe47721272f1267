"""HiGHS on the strongest of our linear models that the instance's size allows."""

from itertools import accumulate

import highspy

from . import formulations
from .linear import LinearModel, Row
from .problem import Budget, Problem

_MOST_ARCS = 300_000


def solve(problem: Problem, budget: Budget) -> bool:
    linear = _formulation(problem)
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(_translated(linear))
    start = highspy.HighsSolution()
    start.col_value = [variable.start for variable in linear.variables]
    highs.setSolution(start)
    options = {
        "threads": budget.threads,
        "random_seed": budget.seed,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.99,  # objectives are whole
        "time_limit": budget.seconds_left(),
    }
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused {name} = {value}")
    highs.cbMipImprovingSolution.subscribe(
        lambda event: budget.report(linear.decode(list(event.data_out.mip_solution)))
    )
    highs.run()
    status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
    if status not in (statuses.kOptimal, statuses.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
    if (solution := highs.getSolution()).value_valid:
        budget.report(linear.decode(solution.col_value))
    return bool(status == statuses.kOptimal)


def _formulation(problem: Problem) -> LinearModel:
    if problem.objective == "makespan":
        return formulations.window_makespan(problem)
    if problem.objective == "weighted_late":
        return formulations.time_indexed_late(problem)
    if problem.objective == "weighted_tardiness":
        return formulations.time_indexed_tardiness(problem)
    if len(problem.jobs) * len(problem.machines) * problem.horizon <= _MOST_ARCS:
        return formulations.arc_flow_completion(problem)
    return formulations.window_completion(problem)


def _translated(linear: LinearModel) -> highspy.HighsLp:
    rows = [_unconditional(row, linear) for row in linear.rows]
    kinds = highspy.HighsVarType
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(linear.variables), len(rows)
    lp.col_cost_ = [variable.cost for variable in linear.variables]
    lp.col_lower_ = [0] * lp.num_col_
    lp.col_upper_ = [variable.high for variable in linear.variables]
    lp.integrality_ = [
        kinds.kContinuous if variable.implied and not variable.cost else kinds.kInteger
        for variable in linear.variables
    ]
    lp.row_lower_ = [row.bound for row in rows]
    lp.row_upper_ = [row.bound if row.exact else highspy.kHighsInf for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = list(accumulate((len(row.terms) for row in rows), initial=0))
    lp.a_matrix_.index_ = [variable for row in rows for _, variable in row.terms]
    lp.a_matrix_.value_ = [factor for row in rows for factor, _ in row.terms]
    return lp


def _unconditional(row: Row, linear: LinearModel) -> Row:
    """With the least big M that the variables' ranges allow."""
    if row.only_if is None:
        return row
    lowest = sum(min(factor, 0) * linear.variables[variable].high for factor, variable in row.terms)
    return Row([*row.terms, (lowest - row.bound, row.only_if)], lowest, False, None)
