"""Branch-and-price: the master, and one file per SCIP plugin."""
