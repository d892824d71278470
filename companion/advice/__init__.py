"""From an assessment to a catch limit."""
