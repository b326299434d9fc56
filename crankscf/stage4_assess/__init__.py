"""From a case to its result: factors, Q and the other checks."""
