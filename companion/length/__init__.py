"""Assessment from the lengths of the fish in the catch."""
