"""The books of maintenance: work orders, the shift log, inspections, spares and failures."""
