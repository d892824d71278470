"""Speed and memory against stated baselines."""
