"""Scenario and study files, and the workflows that join the rest."""
