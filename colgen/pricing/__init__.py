"""Finding a door's most profitable patterns. Plain data, and no SCIP."""
