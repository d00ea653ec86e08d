"""A module for each section of the job file: its keys, its tables, and the step that works it out."""
