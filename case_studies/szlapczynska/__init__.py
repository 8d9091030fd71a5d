"""Szlapczynska (2015): two Atlantic crossings on time, fuel and safety index."""
