"""One reader behind every table."""
