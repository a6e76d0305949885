"""`powersumsimp` and `derive`, and the registry of their rules."""
