"""Gomersall's algorithm for a catchability that drifts."""
