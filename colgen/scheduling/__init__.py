"""A day on a clock: doors, crews and the order of the trucks at each door."""
