"""Sea ice by RS FOP II 3.1.2.3, and crushing by ISO 19906.

``drift`` puts the global load on the model, and ``forces`` finds it for each leg and heading. An ``interaction`` holds
the ice and the legs on one heading. The workings ``on_vertical``, ``on_sloping``, ``cone_factors`` and ``on_keel``
choose among the formulas in ``vertical``, ``rows``, ``cone``, ``ralston``, ``ridge`` and ``iso``. ``scenarios`` are the
other ways in which the same ice can load the platform, and ``sine`` is its vibrating load. ``local`` is the pressure on
a patch, and ``icing`` is the ice that the tide leaves on the legs.
"""
