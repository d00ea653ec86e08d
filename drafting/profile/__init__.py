"""Longitudinal profiles and cross-sections."""
