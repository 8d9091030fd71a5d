"""From a voyage to its time-expanded network.

``build`` runs the steps. ``ways`` and ``alternatives`` choose the base routes, and ``layout`` lays
waypoints round each. ``expansion`` crosses the stages at the times that ``slots``, ``corridor`` or
``steady`` offers, and ``turning`` adds the turns between arcs. A ``chart`` turns paths into tracks.
"""
