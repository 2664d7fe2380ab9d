"""Outside programs as algorithms. docs/algorithms.md says what they are given and may hand back."""
