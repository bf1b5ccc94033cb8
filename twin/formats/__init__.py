"""Files: the only part of the engine that reads or writes them."""
