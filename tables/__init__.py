"""The scripts that make the tables in seaweigh/geo/data, whose README.md has their sources."""
