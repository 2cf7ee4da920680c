"""Floor 1: what acts on the platform.

``expand_rules`` first turns the keys that name a rule into plain cases, with ``situations`` and ``combinations``.
``cases`` then makes each case's loads by the table in ``kinds``, whose functions all take a ``context``:

- weight: ``mass``, ``weight``; and ``direct`` for what the user places on nodes, members and decks;
- sea: the kinematics in ``waves`` and ``current``, on members by ``morison`` and on shells by ``hull``;
- wind: ``wind``, ``wind_areas``; and ``vortex_shedding`` to screen tubes;
- rule sets: ``npd``, ``vsn``; and the Register's ``ice`` and ``rs_waves``, which ``legs`` puts on the model;
- earthquakes: ``spectra``, ``ground_motion``; and ``history`` for all that varies in time.

They share ``lookup``, ``calculation``, ``resultants``, ``rigid_body``, ``impact`` and ``elastic_response``.
"""
