"""Numbers only: no files, no drawing. X is north, Y is east, lengths are metres."""
