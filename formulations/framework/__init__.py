"""What builds, solves and exports a formulation. Each file beside this folder is a formulation."""
