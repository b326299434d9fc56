"""The case file: its sections, and the throw, loads and checks that they describe."""
