"""A dock without a clock: which door each truck takes, and each door's crew."""
