"""The rolling forecast of each twin, advice on recovery, and the steps of applied advice."""
