"""Branch-and-price: the restricted master, and one file per SCIP plugin. `search` joins them."""
