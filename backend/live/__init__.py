"""Running twins: the worker's loop, the commands and the stream of frames."""
