"""Shell surfaces for the tests of meshes and wet sides."""

from itertools import pairwise

import numpy as np

from builders import STEEL
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.models.problem import Problem
from fopfem.models.wet_side.sides import wet_sides
from fopfem.readers.model_file import open_model


class Surfaces:
    """Collects shells; nodes at one place are one node."""

    def __init__(self):
        self.nodes, self.shells = {}, {}

    def add(self, group, *corners):
        places = dict.fromkeys(tuple(np.round(corner, 9).tolist()) for corner in corners)
        nodes = [self.nodes.setdefault(place, str(len(self.nodes) + 1)) for place in places]
        self.shells[str(len(self.shells) + 1)] = {"nodes": nodes, "group": group, "thickness": 0.4, "material": "steel"}
        return self

    def revolve(self, group, side, centre=(0, 0), sides=8):
        """Turns the points (radius, z) about an upright axis. Normals are outward where z rises."""
        for (r, z), (next_r, next_z) in pairwise(side):
            for a, b in pairwise(np.linspace(0, 2 * np.pi, sides + 1)):
                ring = ((r, a, z), (r, b, z), (next_r, b, next_z), (next_r, a, next_z))
                self.add(group, *((centre[0] + r * np.cos(t), centre[1] + r * np.sin(t), z) for r, t, z in ring))
        return self

    def shuffled(self, seed):
        """In another order, with each shell started at another node, and about half turned over."""
        random = np.random.default_rng(seed)
        for shell in self.shells.values():
            shell["nodes"] = np.roll(shell["nodes"], random.integers(4))[:: random.choice([1, -1])].tolist()
        self.shells = {str(name): self.shells[name] for name in random.permutation(list(self.shells))}
        return self

    def model(self, depth=None, **keys):
        nodes = {name: list(place) for place, name in self.nodes.items()}
        site = {"site": {"water_depth": depth}} if depth else {}
        return {"materials": {"steel": STEEL}, "nodes": nodes, "shells": self.shells, **site, **keys}


def polygon_area(radius, sides=8):
    return sides / 2 * radius**2 * np.sin(2 * np.pi / sides)


class Built:
    """A model read to its arrays and wet sides."""

    def __init__(self, source):
        self.log = Log()
        self.model = open_model(source, self.log).model
        self.mesh = build_mesh(self.model)
        self.shells = self.mesh.shells
        self.problem = Problem(self.model, self.mesh, Masses())
        self.sides = wet_sides(self.model, self.shells, self.log, self.problem.cache)
        self.volumes = {one.name: one.volume for one in self.sides.compartments}

    def area(self, group):
        return self.shells.area[self.shells.groups[group]].sum()

    def looks(self, group):
        """The different (front, back) pairs in a group, by name."""
        names = [*self.volumes, "dry", "soil", "sea"]
        return {(names[front], names[back]) for front, back in self.sides.space[self.shells.groups[group]]}
