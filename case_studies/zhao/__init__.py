"""Zhao et al. (2021): the S-175 on time, fuel and risk."""
