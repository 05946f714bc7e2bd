"""The dock from above and the Gantt chart: what stands where, and on which page."""
