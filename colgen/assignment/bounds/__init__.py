"""Lower bounds that need neither SCIP nor a search."""
