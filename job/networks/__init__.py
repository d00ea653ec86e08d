"""Where a network's observations come from, and the working of it within a job."""
