"""Composes sheets as a Drawing; the writers turn it into DXF, PDF and PNG."""
