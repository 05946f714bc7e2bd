"""The heuristic, which finds plans but proves nothing. No SCIP here."""
