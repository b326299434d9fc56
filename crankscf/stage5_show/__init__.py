"""The calculation report, and what else shows or stores a result's stress fields. Nothing here is public."""
