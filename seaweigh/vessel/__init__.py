"""What a ship can do in a given sea, and what it costs her."""
