"""What an experiment is: its grid, its YAML, its folder, and one trial."""
