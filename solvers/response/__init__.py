"""A case's response in bulk: a sum of the responses to its loads, or results by step."""
