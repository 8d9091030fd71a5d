"""Weights recovered from generated best-practice routes, after Sharif et al. (2024)."""
