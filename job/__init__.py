"""The job file and its tables; runs a job through core and drafting."""
