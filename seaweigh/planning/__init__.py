"""From a scenario to the route that is given out.

``scenario`` is the way in. The lattice's best route goes through ``refinement``, which calls on
``vetting`` to keep its limits at every point, and on ``pacing`` to keep the engine in range.
"""
