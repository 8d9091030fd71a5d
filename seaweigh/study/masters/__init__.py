"""Generated masters, and their voyages."""
