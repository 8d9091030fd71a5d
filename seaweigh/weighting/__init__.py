"""Weights on criteria."""
