"""The commands, and how results and problems look in a terminal."""
