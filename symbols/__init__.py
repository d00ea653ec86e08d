"""The catalogue of signs as data, and the geometry that draws each kind. Sizes are paper millimetres."""
