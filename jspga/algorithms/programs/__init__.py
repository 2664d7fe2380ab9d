"""Outside programs as algorithms. docs/programs.md says what they are given and may hand back."""
