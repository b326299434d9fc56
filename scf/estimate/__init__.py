"""Factors from a model that was fitted to finite-element solves. It is no result by the rule."""
