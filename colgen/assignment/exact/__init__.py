"""The parts that can prove a plan optimal."""
