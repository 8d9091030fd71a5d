"""Calibration on voyages: how tracks are read, corrected and diagnosed, round `inverse`."""
