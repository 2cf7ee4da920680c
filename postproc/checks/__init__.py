"""Code checks.

``suites`` is the table of their families, each with a folder of its own, and ``run`` runs them. ``engine`` holds what
they share, and ``verdict`` what is concluded from them.
"""
