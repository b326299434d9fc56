"""Stage 2, resolve: from a case to its design. It reads the tables and refuses keys that do not fit together."""
