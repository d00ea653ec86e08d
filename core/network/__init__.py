"""Least-squares networks: approximate coordinates, adjustment, accuracy, field checks and simulation."""
