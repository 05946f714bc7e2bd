"""What the parts of one run share: its settings, clock, best plan, best bound and counters."""
