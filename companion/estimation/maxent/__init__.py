"""Stock assessment by generalised maximum entropy."""
