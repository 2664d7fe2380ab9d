"""A schedule or a result, in and out."""
