"""Estimators, one to a module, and the results and checks that they share."""
