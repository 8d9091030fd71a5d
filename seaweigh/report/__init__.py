"""Results for people and for programs: maps, tables and JSON."""
