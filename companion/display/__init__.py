"""Figures, tables, explorers and the hooks for notebooks and Sphinx."""

# Set while the site is built, so that explorers draw all their frames in advance.
STATIC_SITE_VARIABLE = "COMPANION_STATIC_SITE"
