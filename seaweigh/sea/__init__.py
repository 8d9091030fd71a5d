"""Ways by sea, whatever the weather: what shuts water to a vessel, and the short way round it.

``waterways`` has her canals, straits and rivers, ``obstacles`` and ``ice`` what else is closed to
her, and ``base_route`` the way between them. ``pilotage`` reads a logged track in confined water.
"""
