"""Proving optimality with OR-Tools CP-SAT, which is an optional extra."""
