# For a workflow that imports jspga as a module: a bundled experiment, or the path of a YAML file.
experiment: paper
