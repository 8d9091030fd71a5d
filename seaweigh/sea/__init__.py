"""Positions, times, land and weather."""
