"""The safety train-control centre: interlocking and train registration."""
