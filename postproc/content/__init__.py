"""What a topic is written with: tables, blocks of a report, colour fields. Nothing here draws or writes a file."""
