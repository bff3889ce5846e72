"""Plots, exact solutions, comparisons and sweeps for Leeward results."""
