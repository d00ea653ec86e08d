"""A client's DXF file: opening and saving it, placing a survey in it, and reading points from it."""
