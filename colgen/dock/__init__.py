"""An instance as the solvers see it: arrays by number, and what is quickly found from them."""
