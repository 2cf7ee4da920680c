"""Reinforced and steel-concrete members and shells, by RS FOP II 3.2 or the RS Concrete Rules.

``run`` sorts the elements into ``kinds`` by their ``exposure``, and lays the load states of all ``cases`` side by side.
``members``, ``shells`` and ``joints`` turn forces into the inputs of the ``formulas``: the first two by way of the
strips of ``sections``. ``worst`` keeps the record that governs each item, and ``unchecked`` words what is left out.
"""
