"""Results for people and for programs: figures, HTML reports, tables and JSON."""
