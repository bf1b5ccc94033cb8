"""Driverless operation: the installations, the incidents, and the reactions that link them."""
