"""Readers of the files that total stations and digital levels record."""
