"""Each ledger is built once, as a table of cells; the terminal and the reports only show it."""
