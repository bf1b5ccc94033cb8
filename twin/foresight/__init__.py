"""Looks ahead in forks of a twin: what-ifs, forecasts and recovery options."""
