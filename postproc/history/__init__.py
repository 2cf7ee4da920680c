"""What is stored of a time history, and the getters that only a history has."""
