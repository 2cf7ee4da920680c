"""Bounds on the forces in runs of states, and the places between stations where the moment peaks."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel

FORCES = ("N", "C", "Vy", "Vz", "T", "My", "Mz", "V", "M", "P")
"""What a check may ask of a state. All but the first two and the last are sizes."""
NEAR = 0.9


def resultants(forces: Array, compression: Array, cells: Array, step: int, wanted: Array) -> Array:
    """``(wanted, cells, step)``: some ``FORCES`` in ``step`` states. A cell is a row, a station and a first state.

    ``forces`` is ``(rows, k, 6, states)``, ``compression`` ``(rows, states)``, and ``wanted`` holds places in
    ``FORCES``. The last state is repeated to fill a run.
    """
    values = np.empty((len(wanted), len(cells), step))
    _resultants(forces, compression, cells, wanted, values)
    return values


@kernel
def _resultants(forces: Array, compression: Array, cells: Array, wanted: Array, values: Array) -> None:
    """Fills ``values`` with the result of ``resultants``, whose arguments the others are."""
    for cell in range(len(cells)):
        row, station, first = cells[cell, 0], cells[cell, 1], cells[cell, 2]
        count = min(values.shape[2], forces.shape[3] - first)
        for index in range(len(wanted)):
            force = wanted[index]
            if force < 2:
                for n in range(count):
                    values[index, cell, n] = (1 - 2 * force) * forces[row, station, 0, first + n]
            elif force < 7:
                for n in range(count):
                    values[index, cell, n] = abs(forces[row, station, force - 1, first + n])
            elif force < 9:
                component = 1 if force == 7 else 4
                for n in range(count):
                    y, z = forces[row, station, component, first + n], forces[row, station, component + 1, first + n]
                    values[index, cell, n] = np.sqrt(y * y + z * z)
            else:
                for n in range(count):
                    values[index, cell, n] = compression[row, first + n]
            for n in range(count, values.shape[2]):
                values[index, cell, n] = values[index, cell, count - 1]


def envelope(forces: Array, compression: Array, runs: int) -> dict[str, Array]:
    """The greatest of ``FORCES`` ``(rows, k, runs)`` in each of so many equal runs of states."""
    most = np.empty((9, *forces.shape[:2], runs))
    step = -(-forces.shape[3] // runs)
    _envelope(forces, step, most)
    column = np.maximum.reduceat(compression, np.arange(runs) * step, axis=1)[:, None]
    return dict(zip(FORCES, (*most, column), strict=True))


@kernel
def _envelope(forces: Array, step: int, most: Array) -> None:
    """Fills ``most`` ``(9, rows, k, runs)`` with the greatest ``FORCES``, all but P, in each ``step`` states."""
    for row in range(forces.shape[0]):
        for station in range(forces.shape[1]):
            here = forces[row, station]
            for run in range(most.shape[3]):
                pull = push = -np.inf
                vy = vz = torque = my = mz = shear = moment = 0.0
                for p in range(run * step, min((run + 1) * step, here.shape[1])):
                    pull, push = max(pull, here[0, p]), max(push, -here[0, p])
                    a, b, c, d, e = here[1, p] ** 2, here[2, p] ** 2, here[3, p] ** 2, here[4, p] ** 2, here[5, p] ** 2
                    vy, vz, torque, my, mz = max(vy, a), max(vz, b), max(torque, c), max(my, d), max(mz, e)
                    shear, moment = max(shear, a + b), max(moment, d + e)
                most[0, row, station, run], most[1, row, station, run] = pull, push
                for index, square in enumerate((vy, vz, torque, my, mz, shear, moment)):
                    most[2 + index, row, station, run] = np.sqrt(square)


def moment_peaks(forces: Array, at: Array, length: Array, weights: Array) -> Array:
    """The peaks of the moment between stations. ``weights`` ``(rows, 3)`` are 1/A, 1/Wy and 1/Wz.

    Returns the shares of the length ``(rows, 2)`` of the most stressed peak in tension and in compression. It is 0
    where no peak comes near the bending at the stations in its own state, and their stress in all states.
    """
    peaks = np.zeros((len(forces), 2))
    _peaks(forces, at, length, weights, np.empty(forces.shape[3]), peaks)
    return peaks


@kernel
def _peaks(forces: Array, at: Array, length: Array, weights: Array, rival: Array, peaks: Array) -> None:
    """Fills ``peaks`` with the result of ``moment_peaks``, whose arguments the first four are.

    ``rival`` ``(states,)`` is work space, for the squared bending stress that a peak must come near to count.
    """
    for row in range(forces.shape[0]):
        axial, wy, wz = weights[row, 0], weights[row, 1] ** 2, weights[row, 2] ** 2
        for station in range(forces.shape[1]):
            a = forces[row, station]
            for p in range(len(rival)):
                square = NEAR**2 * (wy * a[4, p] ** 2 + wz * a[5, p] ** 2)
                rival[p] = square if station == 0 or square > rival[p] else rival[p]
        pulled = pushed = 0.0
        middle = forces[row, forces.shape[1] // 2, 0]
        for p in range(len(rival)):
            stress = np.sqrt(rival[p]) + NEAR * axial * abs(middle[p])
            pulled, pushed = (pulled, max(pushed, stress)) if middle[p] < 0 else (max(pulled, stress), pushed)
        for station in range(forces.shape[1] - 1):
            a, b, step = forces[row, station], forces[row, station + 1], at[row, station + 1] - at[row, station]
            # Most intervals have no peak that matters. This loop finds that out for many states at a time.
            candidates, sag = 0, step * length[row] / 8
            for p in range(len(rival)):
                ends = max(wy * a[4, p] ** 2 + wz * a[5, p] ** 2, wy * b[4, p] ** 2 + wz * b[5, p] ** 2)
                most = np.sqrt(ends) + sag * np.sqrt(wy * (b[2, p] - a[2, p]) ** 2 + wz * (b[1, p] - a[1, p]) ** 2)
                above = most + axial * abs(middle[p]) > (pushed if middle[p] < 0 else pulled)
                turns = (wy * a[4, p] * a[2, p] >= wz * a[5, p] * a[1, p]) & (
                    wy * b[4, p] * b[2, p] < wz * b[5, p] * b[1, p]
                )
                candidates += above & turns
            for p in range(len(rival) if candidates else 0):
                # Half the slope of the squared bending stress, since the shear is the slope of the moment.
                rise = wy * a[4, p] * a[2, p] - wz * a[5, p] * a[1, p]
                fall = wy * b[4, p] * b[2, p] - wz * b[5, p] * b[1, p]
                if (rise >= 0) & (fall < 0):
                    low, high, share, my, mz = 0.0, 1.0, 0.0, 0.0, 0.0
                    for _ in range(3):  # by false position, with the shear taken as linear
                        share = low + (high - low) * rise / (rise - fall)
                        vy, vz = a[1, p] + share * (b[1, p] - a[1, p]), a[2, p] + share * (b[2, p] - a[2, p])
                        reach = share * step * length[row] / 2
                        my, mz = a[4, p] + reach * (a[2, p] + vz), a[5, p] - reach * (a[1, p] + vy)
                        slope = wy * my * vz - wz * mz * vy
                        if slope >= 0:
                            low, rise = share, slope
                        else:
                            high, fall = share, slope
                        square = wy * my * my + wz * mz * mz
                        if square < rival[p]:
                            break
                    stress = np.sqrt(square) + axial * abs(middle[p])
                    if square >= rival[p] and middle[p] < 0 and stress > pushed:
                        pushed, peaks[row, 1] = stress, at[row, station] + share * step
                    elif square >= rival[p] and middle[p] >= 0 and stress > pulled:
                        pulled, peaks[row, 0] = stress, at[row, station] + share * step
