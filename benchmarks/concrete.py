"""Checks a concrete shaft of 20,000 shells in 100 load states, and sizes its steel.

python benchmarks/concrete.py [--code rs-fop] [--cases 10]
"""

import argparse
import time

import numpy as np

import fopfem
from fopfem.loads.mass import carried_masses
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.threads import blas_threads
from fopfem.postproc.checks.concrete.run import concrete_checks
from fopfem.postproc.checks.engine.suite import CheckInputs

CHECKS = {
    "rs-concrete": {"code": "rs-concrete", "load_class": "random", "role": "overall"},
    "rs-fop": {"code": "rs-fop", "safety_factor": 0.8},
}


def shaft(round_it: int, up: int, cases: int, states: int) -> dict:
    """16 m across, in 50 m of water. Each case has its weight, a deck, and a wave at some headings."""
    angles = 2 * np.pi * np.arange(round_it) / round_it
    nodes = {
        f"{i}_{j}": [8 * np.cos(angle), 8 * np.sin(angle), 70 * j / up - 50]
        for i, angle in enumerate(angles.tolist())
        for j in range(up + 1)
    }
    shells = {
        f"s{i}_{j}": {"nodes": [f"{i}_{j}", f"{k}_{j}", f"{k}_{j + 1}", f"{i}_{j + 1}"], "group": "shaft"}
        for i, k in zip(range(round_it), np.roll(range(round_it), -1), strict=True)
        for j in range(up)
    }
    rebar = {"class": "A-III", "diameter": 0.025, "axis_distance": 0.08, "front": 0.006, "back": 0.006}
    rebar["links"] = {"diameter": 0.012, "spacing": 0.25}
    deck = [{"node": f"{i}_{up}", "force": [0, 0, -6e7 / round_it]} for i in range(round_it)]
    wave = {"wave": {"theory": "airy", "height": 12, "period": 11}, "phases": states // cases}
    return {
        "materials": {"c": {"concrete": "B40"}},
        "nodes": nodes,
        "shells": shells,
        "shell_groups": {"shaft": {"thickness": 0.8, "material": "c", "rebar": rebar}},
        "node_sets": {"base": [f"{i}_0" for i in range(round_it)]},
        "supports": {"base": "fixed"},
        "site": {"water_depth": 50},
        "load_cases": {"dead": {"self_weight": True, "nodal": deck}, "storm": wave},
        "combinations": {f"c{n}": {"dead": 1.0, "storm": 0.5 + n / cases} for n in range(cases)},
    }


def timed(model: dict, code: str) -> tuple[float, float, int]:
    """CPU and wall seconds of the checks alone, forces included, and the number of states."""
    results = fopfem.run(model)
    solution = results._solution
    asked = type(results.model)(**model | {"checks": {"concrete": CHECKS[code]}})
    problem = Problem(asked, solution.mesh, carried_masses(asked, solution.mesh))
    inputs = CheckInputs(problem, solution.solved, workings=(), cases=solution.design_cases)
    states = sum(response.definition.positions for response in inputs.responses)
    cpu, wall = time.process_time(), time.perf_counter()
    with blas_threads(1):
        concrete_checks(inputs, Log())
    return time.process_time() - cpu, time.perf_counter() - wall, states


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--code", choices=CHECKS, default="rs-concrete")
    parser.add_argument("--cases", type=int, default=10, help="that share the 100 states")
    options = parser.parse_args()
    timed(shaft(16, 8, 1, 4), options.code)  # compiles the kernels
    cpu, wall, states = timed(shaft(125, 160, options.cases, 100), options.code)
    print(f"20,000 shells in {states} states by {options.code}: {cpu:.1f} s of CPU, {wall:.1f} s on the clock")
