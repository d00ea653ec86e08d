"""The report: ledgers and figures laid out on pages of A4."""
