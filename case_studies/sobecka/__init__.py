"""Sobecka et al.'s (2020) four passages under sail, solved exactly."""
