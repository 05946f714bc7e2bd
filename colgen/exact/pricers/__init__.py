"""The built-in pricer, and the check of a custom one. No SCIP here."""
