"""The sections of a case file. docs/case-file.md leads to each key."""
