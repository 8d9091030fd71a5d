"""Optimisation on a network: Pyomo formulations and compiled search."""
