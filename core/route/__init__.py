"""A route: its alignment, design line, profile, cross-sections and volumes."""
