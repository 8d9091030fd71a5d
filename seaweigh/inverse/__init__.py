"""Weights from observed routes."""
