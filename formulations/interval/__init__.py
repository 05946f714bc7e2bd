"""An interval model of a day, for CP-SAT. It is the peer of colgen's solver under a clock."""
