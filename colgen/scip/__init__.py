"""Running SCIP, for branch-and-price and for any other model."""
