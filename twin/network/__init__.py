"""The radio network seen whole: its faults and alarms, its health, and its coverage."""
