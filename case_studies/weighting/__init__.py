"""Weighting methods compared on the voyages of the calibration study."""
