"""The results file. docs/results-file.md describes it, and ``layout`` spells out its names."""
