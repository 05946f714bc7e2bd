"""Pricing: SCIP's pricer plugin, and the pricing problems of doors and of sections."""
